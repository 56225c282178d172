// Who did the work, for people.
#pragma once

#include "coordinator/queue/queue.h"

#include <stdio.h>

// A table of the workers. Those that have gone are left out unless `with_absent`.
void ws_print_workers(FILE *to, const ws_ledger_t *ledger, bool with_absent);

// The same in one line, for local workers.
void ws_print_shares(FILE *to, const ws_ledger_t *ledger);

void ws_print_yield(FILE *to, const ws_block_usage_t *yield);
