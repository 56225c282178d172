// Decides which blocks go to which worker, and how many at a time. docs/scheduling.md gives the
// order.
#pragma once

#include "coordinator/queue/state.h"

// Sends the worker a lease of `count` blocks from `first`, or of one piece, which the caller has
// already marked as lent or withheld. `rerun` is NULL unless the lease is a spot check or a crash
// trial.
void ws_lend(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first, uint64_t count,
             ws_rerun_t *rerun);

// Sends a lease as ws_lend does, for a job whose turn it is. It also limits how much of its unused
// share the job may still catch up on.
void ws_lend_in_turn(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                     uint64_t count);

// Fills the free threads and reserves of all workers, as far as there is work.
void ws_lend_to_all(ws_queue_t *queue);
