// Says how well a run has used its workers. docs/farm.md explains each line.
#pragma once

#include "coordinator/queue/queue.h"

#include <stdio.h>

// Prints the share of the workers' time that went into the results, and what else they computed.
// Prints nothing if no block was kept.
void ws_print_block_usage(FILE *to, const ws_block_usage_t *usage);

// Prints the network traffic of coupled points and, if the run has finished, the time that threads
// waited for each other. Prints nothing if no coupled point was computed.
void ws_print_coupling(FILE *to, const ws_coupling_t *coupling, bool has_finished);
