// Feeds the idle policy with this machine's signals. Probes that may block have their own thread.
#pragma once

#include "worker/idle/policy.h"

typedef struct ws_idle_watch ws_idle_watch_t;

// Starts watching the machine, and gives idle I/O priority to the calling thread and to those that
// it starts. Only the main thread may create and use a watch; common/os/own_load.h says why.
// Returns NULL on failure.
ws_idle_watch_t *ws_idle_watch_new(const ws_idle_rules_t *rules, ws_error_t *error);

// Stops watching. Does nothing for NULL.
void ws_idle_watch_destroy(ws_idle_watch_t *watch);

// Returns NULL if the machine is free, or else a constant text that says why it is not. It never
// waits. Call it several times a second.
const char *ws_idle_watch_look(ws_idle_watch_t *watch);
