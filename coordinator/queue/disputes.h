// Settles the spot checks in which two workers disagree. The referee computes the item a third
// time, and the worker that differs from both others is the wrong one.
#pragma once

#include "coordinator/queue/state.h"

// Puts both workers on probation, and has the item computed by the referee when it is free. It
// takes over both results.
void ws_disputes_open(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first,
                      ws_worker_result_t second);

// Makes the job's disputes forget the job, which is being reloaded, paused or removed. They are
// still decided, since the verdict bears on a machine.
void ws_disputes_detach(ws_queue_t *queue, const ws_queued_job_t *queued);

// Frees all disputes, undecided.
void ws_disputes_clear(ws_queue_t *queue);
