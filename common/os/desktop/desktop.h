// What systemd-logind knows of the desktops on this machine.
#pragma once

#include <stdbool.h>

typedef struct ws_logind ws_logind_t;

ws_logind_t *ws_logind_new(void);
void ws_logind_destroy(ws_logind_t *logind);

// Whether a desktop is in the foreground, and neither idle nor locked. It may take seconds. Without
// logind the answer is no; while logind does not answer, it is the last one. It warns of either
// once.
bool ws_logind_is_desktop_in_use(ws_logind_t *logind);
