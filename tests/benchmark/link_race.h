// A point of model `link` beside another simulator, which measures its own time.
#pragma once

#include "tests/benchmark/plan.h"
#include "tests/benchmark/rows.h"

typedef timed_run_t peer_run_fn(const plan_t *plan, unsigned seed);

// Runs the two in turn, with a new seed in each round, and prints the row and both FERs. Returns
// whether our FER is no worse than theirs, within the sampling error.
bool race_link(const plan_t *plan, const row_t *row, const char *settings, peer_run_fn *run_peer);
