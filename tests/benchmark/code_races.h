// Polar, turbo, algebraic and DVB-S2 codes beside AFF3CT.
#pragma once

#include "tests/benchmark/plan.h"

// Runs those of its rows that the plan chooses.
void run_code_races(const plan_t *plan);
