// The benchmark of model `wifi`.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_wifi_races(const plan_t *plan);
