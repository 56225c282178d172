// The benchmark of model `cell`, on examples/city.ini. It runs in the benchmark's scratch folder.
#pragma once

#include "tests/benchmark/plan.h"

// The sweep file, quoted for the shell.
#define CITY "'" WS_SOURCE_DIR "/examples/city.ini'"

enum { CITY_SLOTS = 60000, CITY_RACE_SLOTS = 20000 };

// Runs the rows that the plan chooses.
void run_city_races(const plan_t *plan);
