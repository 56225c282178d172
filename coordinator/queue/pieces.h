// Sends pieces of replicas to workers and takes in their results, which may be large and come in
// parts.
#pragma once

#include "coordinator/queue/state.h"

// Sends the piece of a new lease to its worker. The window's broadcast goes with it unless the
// worker has that already.
void ws_pieces_send(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease);
