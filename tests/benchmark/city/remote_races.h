// What it costs to share one replica of the city among remote workers, in bytes and in time.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_remote_races(const plan_t *plan);
