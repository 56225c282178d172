// The leases that workers hold, from when they are sent until they are done, recalled or lost.
#pragma once

#include "coordinator/queue/state.h"

// A lease is overdue when it has run for so many times its expected time, and this much more,
// without a result. The margin covers a worker's start-up and a busy machine.
enum { WS_OVERDUE_FACTOR = 2, WS_OVERDUE_MARGIN_US = 1000000 };

// Returns whether the lease has run for far longer than expected without giving a result.
static inline bool ws_open_lease_is_overdue(const ws_open_lease_t *lease) {
    return lease->unreported_us > WS_OVERDUE_FACTOR * lease->expected_us + WS_OVERDUE_MARGIN_US;
}

// Notes that the worker is alive and has this lease. Returns the lease, or NULL if the queue does
// not know it as one of that worker's.
ws_open_lease_t *ws_open_lease_confirm(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                       uint64_t lease_id);

// Confirms the lease as ws_open_lease_confirm does, but returns it only if its worker still owes
// the result of `block`.
ws_open_lease_t *ws_open_lease_owing(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                     uint64_t lease_id, uint64_t block);

// Removes the lease from its worker, which moves the worker's later leases. Its blocks that are not
// done become free again.
void ws_open_lease_close(ws_queue_worker_t *worker, ws_open_lease_t *lease);

// Tells the worker to drop the lease, and closes it.
void ws_open_lease_recall(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease);

// Recalls the worker's leases of one job, or of all jobs if `queued` is NULL.
void ws_open_leases_recall(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_queued_job_t *queued);

// Recalls the worker's leases that were lost, or whose blocks are no longer needed.
void ws_open_leases_recall_stale(ws_queue_t *queue, ws_queue_worker_t *worker);

// Charges `passed_ms` of each lease that is running on the worker to its job. When a lease becomes
// overdue, the one that waits in reserve behind it is recalled.
void ws_open_leases_charge(ws_queue_t *queue, ws_queue_worker_t *worker, int64_t passed_ms);
