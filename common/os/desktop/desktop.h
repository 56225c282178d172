// Whether somebody is using a graphical desktop on this machine. On Linux, systemd-logind knows.
#pragma once

#include <stdbool.h>

typedef struct ws_desktop ws_desktop_t;

// Creates a client of the system's session manager. It connects when it is first asked.
ws_desktop_t *ws_desktop_new(void);

// Closes the connection, and releases the client. Does nothing for NULL.
void ws_desktop_destroy(ws_desktop_t *desktop);

// Returns whether a desktop is in the foreground, and neither idle nor locked. It may take seconds.
// Without a session manager the answer is no, and while that does not reply, the previous answer
// holds. Either case gives one warning.
bool ws_desktop_is_in_use(ws_desktop_t *desktop);
