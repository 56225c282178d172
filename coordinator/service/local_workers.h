// The worker processes that a run starts on its own machine. They die with the coordinator,
// however it ends.
#pragma once

#include "common/exit_status.h"
#include "common/os/process.h"

typedef struct ws_local_workers ws_local_workers_t;

// Creates a set of `count` workers, none of them started yet. `endpoint` must outlive the set.
ws_local_workers_t *ws_local_workers_new(const char *endpoint, size_t count);

// Stops the workers and this process's free guests, and waits briefly for the workers' guests.
void ws_local_workers_destroy(ws_local_workers_t *workers);

// Starts each worker that is not running.
bool ws_local_workers_start(ws_local_workers_t *workers, ws_error_t *error);

typedef struct {
    ws_pid_t pid; // which is also the id that the worker chose
    bool was_refused, has_crashed;
    ws_error_t how;
} ws_death_t;

// Reaps one worker that has ended, and fills in `death`. Returns false if none has ended.
bool ws_local_workers_reap(ws_local_workers_t *workers, ws_death_t *death);
