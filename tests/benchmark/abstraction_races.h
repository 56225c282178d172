// The benchmark of `calibrate` and of `fidelity = log-sgn`. It works in the current folder.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_abstraction_races(const plan_t *plan);
