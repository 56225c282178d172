// The worker processes that a run starts on its own machine. They die with the coordinator,
// however it ends.
#pragma once

#include "common/error.h"

#include <sys/types.h>

typedef struct ws_local_workers ws_local_workers_t;

// One for each core that this process may use.
size_t ws_local_workers_default_count(void);

// `endpoint` must outlive them.
ws_local_workers_t *ws_local_workers_new(const char *endpoint, size_t count);
void ws_local_workers_destroy(ws_local_workers_t *workers);

// Starts those that are missing.
bool ws_local_workers_start(ws_local_workers_t *workers, ws_error_t *error);

// The process id, which is also the worker id, of one that has died; 0 if none has. `how` then
// says how it ended.
pid_t ws_local_workers_reap(ws_local_workers_t *workers, ws_error_t *how);
