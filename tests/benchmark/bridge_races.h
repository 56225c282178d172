// Round trips from C to Python and back: over the bridge, and over pyzmq with msgpack.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses, if it has a Python.
void run_bridge_races(const plan_t *plan);
