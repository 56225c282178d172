// Keeps a worker out of one job, because it lacks the job's model, cannot run its code or gets
// other results from it. The worker still serves the other jobs.
#pragma once

#include "coordinator/queue/state.h"

// Returns whether the worker is excluded from the job now.
bool ws_is_excluded(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);

// Excludes the worker from the job until `until_ms` on the queue's clock, and recalls its leases of
// that job. `why` is copied, and is shown to the user.
void ws_exclusions_add(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                       const char *why, int64_t until_ms);

// Excludes the worker from the job for good if it lacks one of the job's models.
void ws_exclusions_check_models(ws_queue_t *queue, ws_queued_job_t *queued,
                                ws_queue_worker_t *worker);

// Lets the workers whose exclusions have run out try again. The reason is kept until they give a
// result.
void ws_exclusions_expire(const ws_queue_t *queue, const ws_queued_job_t *queued);

// Forgets the worker's exclusion from the job, or all the job's exclusions if `worker` is NULL.
void ws_exclusions_drop(ws_queued_job_t *queued, const ws_queue_worker_t *worker);
