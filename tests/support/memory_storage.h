// A job's storage in memory, with commits and crashes.
#pragma once

#include "coordinator/job/job.h"

typedef struct memory_storage memory_storage_t;

// For toy sweeps of up to 8 points, which must keep their positions.
memory_storage_t *memory_storage_new(void);
void memory_storage_destroy(memory_storage_t *memory);
ws_storage_t memory_storage(memory_storage_t *memory);

// For a sweep with points of the ring, whose tallies are longer.
void memory_storage_fit(memory_storage_t *memory, const ws_sweep_t *sweep);

// As ws_contributions_discard. It also commits, as the next commit would.
void memory_storage_discard(memory_storage_t *memory, const char *machine);

void memory_storage_commit(memory_storage_t *memory);
void memory_storage_crash(memory_storage_t *memory); // drops what was not committed
