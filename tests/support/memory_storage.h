// A job's storage in memory, with commits and crashes.
#pragma once

#include "coordinator/job/job.h"

typedef struct memory_storage memory_storage_t;

// Creates a storage for toy sweeps, whose points must keep their positions.
memory_storage_t *memory_storage_new(void);

// Destroys the storage.
void memory_storage_destroy(memory_storage_t *memory);

// Returns the functions to pass to ws_job_new.
ws_storage_t memory_storage(memory_storage_t *memory);

// Adapts the storage to a sweep that must outlive its use. That is needed for points of the ring
// model, whose tallies are longer, and for searches. It then knows points by their identity.
void memory_storage_fit(memory_storage_t *memory, const ws_sweep_t *sweep);

// Discards a machine's work as ws_contributions_discard does, and commits.
void memory_storage_discard(memory_storage_t *memory, const char *machine);

// Makes all that was written so far survive a crash.
void memory_storage_commit(memory_storage_t *memory);

// Drops what was not committed.
void memory_storage_crash(memory_storage_t *memory);
