// A rerun is a work item that is withheld from its point until a chosen worker has run it again. It
// is either a spot check or a crash trial. Reruns are lent before all other work.
#pragma once

#include "coordinator/queue/state.h"

// Returns true for an open spot check, and false for a crash trial or a closed rerun.
static inline bool ws_rerun_is_spot_check(const ws_rerun_t *rerun) {
    return rerun->first.result.bytes != NULL;
}

// Opens a rerun of an item that is already withheld, and takes over `first`. It is a spot check if
// `first` has a result, and otherwise a crash trial.
void ws_reruns_add(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first);

// Ends a rerun without releasing its item.
void ws_rerun_close(ws_rerun_t *rerun);

// Removes all reruns of the job. None of them may be lent.
void ws_reruns_drop(ws_queue_t *queue, const ws_queued_job_t *queued);

// Ends a rerun, and passes `result` to the job as that of its item.
void ws_rerun_accept(ws_rerun_t *rerun, ws_reader_t result);

// Takes the result of the worker that held the rerun.
void ws_rerun_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                     ws_reader_t result);

// Lends the spot checks that are waiting and one crash trial, and removes the reruns that are no
// longer needed.
void ws_reruns_lend(ws_queue_t *queue);
