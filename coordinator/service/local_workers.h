// The worker processes that a run starts on its own machine. They die with the coordinator,
// however it ends.
#pragma once

#include "common/error.h"

#include <sys/types.h>

typedef struct ws_local_workers ws_local_workers_t;

// The cores that this process may use, by its affinity and its CPU quota, which is rounded up.
size_t ws_core_count(void);

// The exit status of a local worker that was refused, and so is not replaced.
enum { WS_EXIT_REFUSED_WORKER = 3 };

// `endpoint` must outlive them.
ws_local_workers_t *ws_local_workers_new(const char *endpoint, size_t count);
void ws_local_workers_destroy(ws_local_workers_t *workers);

// Starts those that are missing.
bool ws_local_workers_start(ws_local_workers_t *workers, ws_error_t *error);

typedef struct {
    pid_t pid; // which is also the id that the worker chose
    bool was_refused, has_crashed;
    ws_error_t how;
} ws_death_t;

// Whether one has ended.
bool ws_local_workers_reap(ws_local_workers_t *workers, ws_death_t *death);
