// The portable programs beside the ordinary build, each as the one worker of a farm.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses, in the office of tests/support/office.h.
void run_portable_races(const plan_t *plan);
