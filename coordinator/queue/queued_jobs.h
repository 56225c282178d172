// The jobs in the queue: adding, pausing and removing them, and counting what became of their
// blocks.
#pragma once

#include "coordinator/queue/state.h"

// Marks the job of a failed lease as one that hangs, if the lease was overdue. Other jobs that run
// the same user's code are marked too, and are charged as much time.
void ws_queued_jobs_note_hang(ws_queue_t *queue, const ws_open_lease_t *lease);

// Returns whether the job is loaded and not paused.
bool ws_queued_job_may_lend(const ws_queued_job_t *queued);

// Returns the queue's entry for a job, which must be in the queue.
ws_queued_job_t *ws_queued_job_find(const ws_queue_t *queue, const ws_job_t *job);

// Counts the job's stored and discarded blocks, if it has been loaded since the last count.
void ws_queued_job_recount_blocks(ws_queued_job_t *queued);

// Removes the work of the machine that lost the dispute from the storage, and reloads the jobs that
// this can affect.
void ws_queued_jobs_discard(ws_queue_t *queue, const ws_dispute_t *dispute, const char *machine);
