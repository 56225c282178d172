// Whether somebody is using a graphical desktop on this machine. On Linux, systemd-logind knows.
// On Windows, the sessions tell their lock state and their last input.
#pragma once

#include <stdint.h>

typedef struct ws_desktop ws_desktop_t;

// Creates a client of the system's session manager. It connects when it is first asked.
ws_desktop_t *ws_desktop_new(void);

// Closes the connection, and releases the client. Does nothing for NULL.
void ws_desktop_destroy(ws_desktop_t *desktop);

// Returns the time since the last use of any desktop that is in the foreground and not locked, or
// INT64_MAX if there is none. It may take seconds. logind tells only whether a desktop is idle, so
// one that is not gives 0. Without logind there is no desktop, and while it does not reply, the
// previous answer holds. Either case gives one warning.
int64_t ws_desktop_quiet_ms(ws_desktop_t *desktop);
