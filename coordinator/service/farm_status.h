// Fills the status structures of protocol/status.h from the run queue.
#pragma once

#include "coordinator/queue/queue.h"

// Adds every worker of the ledger to the status, also those that have left.
void ws_farm_status_add_workers(ws_farm_status_t *status, const ws_ledger_t *ledger);

// Adds the job's exclusions to the status, with one entry for each different reason.
void ws_farm_status_add_exclusions(ws_farm_status_t *status, const ws_queue_t *queue,
                                   const ws_job_t *job, uint64_t sweep_id);
