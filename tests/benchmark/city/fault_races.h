// What lost workers cost one replica of the city, and whether they show in its exports.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_fault_races(const plan_t *plan);
