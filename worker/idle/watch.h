// Feeds the idle policy with this machine's signals. Probes that may block have their own thread.
#pragma once

#include "worker/idle/policy.h"

typedef struct ws_idle_watch ws_idle_watch_t;

// Also gives the calling thread, and those that it starts, idle I/O priority. Only the main thread
// may use it; see own_load.h. Returns NULL on failure.
ws_idle_watch_t *ws_idle_watch_new(const ws_idle_rules_t *rules, ws_error_t *error);
void ws_idle_watch_destroy(ws_idle_watch_t *watch);

// As ws_idle_judge. Call it several times a second; it never waits.
const char *ws_idle_watch_look(ws_idle_watch_t *watch);
