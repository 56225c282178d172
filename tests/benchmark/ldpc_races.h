// The LDPC jobs beside their peers, with the frame error rates of both.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses, and writes files in the working folder.
void run_ldpc_races(const plan_t *plan);
