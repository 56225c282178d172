// Estimates how long a whole sweep will still run. The estimate is only shown: it reaches neither
// the lending nor a result.
#pragma once

#include "coordinator/queue/queue.h"

// The workers that are working and not excluded from a job.
typedef struct {
    size_t workers, threads;
} ws_available_t;

// Counts the workers that could compute the job now. `job` may be NULL, for one not yet queued.
ws_available_t ws_available_workers(const ws_queue_t *queue, const ws_job_t *job);

// Estimates the time that the job needs if it has its available workers to itself. Both figures are
// 0 until a block has come back, and while there is no worker. It visits every point.
ws_time_left_t ws_time_left(const ws_queue_t *queue, const ws_job_t *job);
