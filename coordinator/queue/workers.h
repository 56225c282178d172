// The workers that have joined the queue: whether they are alive, how much more they can take, and
// the credit for their results.
#pragma once

#include "coordinator/queue/state.h"

// Returns whether the worker is working and holds fewer than `per_thread` leases for each thread. A
// long lease also counts as its thread's reserve, so that nothing waits behind it.
static inline bool ws_queue_worker_has_room(const ws_queue_t *queue,
                                            const ws_queue_worker_t *worker, size_t per_thread) {
    return worker->account->state == WS_WORKING && worker != queue->trial_worker &&
           worker->lease_count + (per_thread - 1) * worker->long_count <
               per_thread * worker->account->threads;
}

// Returns whether the worker can be expected to answer soon. A spot check holds up its point, so it
// does not wait for a worker that is silent or starved of processor time.
static inline bool ws_queue_worker_is_prompt(const ws_queue_worker_t *worker) {
    return worker->account->state == WS_WORKING && !worker->is_lagging;
}

// Notes that a message has just come from the worker.
void ws_queue_worker_note_alive(const ws_queue_t *queue, ws_queue_worker_t *worker);

// Takes back the leases of the worker at `index` in the queue, and destroys it. Its account stays
// in the ledger. The last worker takes over the index.
void ws_queue_worker_remove(ws_queue_t *queue, size_t index, ws_leave_reason_t reason);

// Passes the work that the worker has done since the last call to its job's storage.
void ws_queue_worker_save_work(ws_queue_worker_t *worker);

// Credits a result of `blocks` blocks to the worker, and charges its time to the job. Returns the
// time that was counted, which is `compute_us` unless that is impossibly long.
double ws_queue_worker_credit(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease,
                              ws_work_item_t first, uint64_t blocks, uint64_t compute_us);

// Gives up silent workers and stale leases, charges `busy_ms` of every running lease to its job,
// and sums the workers' speeds. Each tick starts with it.
void ws_queue_workers_update(ws_queue_t *queue, int64_t busy_ms);
