// The CPU time of this process and of all that descend from it: guests, and whatever they start.
#pragma once

#include <stdint.h>

typedef struct ws_own_load ws_own_load_t;

// Starts measuring, and makes this process adopt orphans so that their time stays in sight. The
// children that it already has are a shell's, and do not count. Only the main thread may create and
// use the result. That thread must start no children, since they would be reaped as orphans.
ws_own_load_t *ws_own_load_new(void);

// Stops measuring. Does nothing for NULL.
void ws_own_load_destroy(ws_own_load_t *load);

// Returns the CPU time so far, which never falls. A process whose parent ignores SIGCHLD leaves no
// record, so it counts only up to the last call before its end.
int64_t ws_own_load_cpu_ms(ws_own_load_t *load);
