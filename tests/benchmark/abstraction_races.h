// The benchmark of `calibrate` and of `fidelity = log-sgn`. It works in the current folder.
#pragma once

#include <stddef.h>

// Runs the races that `only` selects, and prints their rows.
void run_abstraction_races(const char *only, size_t rounds);
