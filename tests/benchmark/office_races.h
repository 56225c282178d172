// The races of workers that join over TCP. They run in the benchmark's scratch folder.
#pragma once

#include "tests/benchmark/race.h"

#define K9 "code=conv generators=753/561 info_bits=184 ebn0_db=3"

// A bare loop over the K=9 job's blocks.
double k9_bits(uint64_t blocks);

// Returns the frames in one of those blocks.
uint64_t k9_block_frames(void);

// The K=9 job on five workers: one has a core to itself, and four share a second.
double unequal_workers(uint64_t blocks);

// Their summed speed: bare loops in their places, which take the next block when they are free.
double unequal_loops(uint64_t blocks);

// The speeds of a bare loop beside an idle worker that has work, and alone.
void race_beside_idle_worker(racer_t loop, const char *options, course_t course, double speeds[2]);
