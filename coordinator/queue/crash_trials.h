// Finds a block that kills the workers that compute it, as through a bug in a model. A block whose
// holders keep dying is given a trial on a worker that holds nothing else.
#pragma once

#include "coordinator/queue/state.h"

// Counts a worker's death against every item of one of its leases, and opens a trial for those that
// have had too many. If the lease was itself a trial, the item may fail.
void ws_crash_trials_note_death(ws_queue_t *queue, const ws_queue_worker_t *dead,
                                const ws_open_lease_t *lease, ws_leave_reason_t reason);

// Reserves a worker for the trial, and lends it the item once it has finished its other leases.
void ws_crash_trial_lend(ws_queue_t *queue, ws_rerun_t *trial);
