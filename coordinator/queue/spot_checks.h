// Finds workers that compute wrongly, by having a second worker compute a sample of their results.
// A sampled item is withheld until the two agree, so a sweep cannot end while a check is open.
#pragma once

#include "coordinator/queue/state.h"

// Returns whether the worker is on probation, so that its next short result of this point will be
// checked.
bool ws_spot_check_is_due(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                          ws_work_item_t item);

// Draws whether to check one of the `count` items of a result, and if so withholds it. There
// is no draw for a result that `is_chosen` already, for example because it does not decode. Nothing
// is checked unless another worker could do it soon.
void ws_spot_checks_sample(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                           uint64_t count, ws_reader_t result, bool is_chosen);

// Compares the second worker's result with the first. It accepts the item if they are equal, and
// otherwise opens a dispute.
void ws_spot_check_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                          ws_reader_t result);

// Lends the check to a suitable worker, if one has room. If no suitable worker is left, it waives
// the check and accepts the first result.
void ws_spot_check_lend(ws_queue_t *queue, ws_rerun_t *rerun);
