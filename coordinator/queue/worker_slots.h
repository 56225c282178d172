// Enforces a sweep's `max_workers`. Such a job has that many slots, and only a worker that holds
// one gets its leases. A job without the limit has no slots, and takes any worker.
#pragma once

#include "coordinator/queue/state.h"

// Returns whether the worker holds one of the job's slots.
bool ws_worker_slot_is_held(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);

// Returns whether the worker may work for the job: it holds a slot, can get one or needs none, and
// is not excluded.
bool ws_worker_slot_is_available(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);

// Gives the worker a slot, unless it holds one or needs none. One must be available.
void ws_worker_slot_take(ws_queued_job_t *queued, ws_queue_worker_t *worker);

// Frees the worker's slot in the job. Returns whether it held one.
bool ws_worker_slot_release(ws_queued_job_t *queued, ws_queue_worker_t *worker);

// Frees the worker's slots in all jobs.
void ws_worker_slots_release(ws_queue_t *queue, ws_queue_worker_t *worker);

// Moves slots from workers that hold several to idle workers that hold none, so that small jobs do
// not crowd on one machine.
void ws_worker_slots_spread(ws_queue_t *queue);
