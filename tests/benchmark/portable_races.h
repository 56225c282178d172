// The portable programs beside the ordinary build, each as the one worker of a farm.
#pragma once

#include "tests/benchmark/peers.h"

#include <stddef.h>

// Prints the rows whose name has `only` in it. It needs the office of tests/support/office.h.
void run_portable_races(const peers_t *peers, const char *only, size_t rounds);
