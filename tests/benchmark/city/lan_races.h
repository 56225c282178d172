// The benchmark of one replica of the city on a simulated office LAN.
#pragma once

#include "tests/benchmark/plan.h"

// Runs the rows that the plan chooses.
void run_lan_races(const plan_t *plan);
