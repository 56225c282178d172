// The city beside an earlier wavesweep's: its speed, and how far its figures have moved.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_earlier_city_races(const plan_t *plan);
