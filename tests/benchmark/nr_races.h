// The benchmark of model `nr`.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_nr_races(const plan_t *plan);
