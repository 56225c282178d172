// The benchmark of model `wifi`.
#pragma once

#include "tests/benchmark/peers.h"

// Runs the races that `only` selects, and prints their rows.
void run_wifi_races(const peers_t *peers, const char *only, size_t rounds);
