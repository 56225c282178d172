// Turns a lease into the messages that carry it to a worker.
#pragma once

#include "coordinator/queue/queue.h"
#include "protocol/state_parts.h"
#include "seedtable/table.h"

// Calls `send` with each message of the lease, with the blocks' entries from the noise-state table.
// `clock_us` comes back with a piece's result, for measuring the latency.
void ws_lease_send(const ws_lease_t *lease, ws_seed_table_t *table, int64_t clock_us,
                   ws_send_fn *send, void *context);
