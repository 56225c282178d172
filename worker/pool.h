// A worker's compute threads, and the leases that wait for them. All calls come from one thread.
#pragma once

#include "protocol/shared_states.h"
#include "waveform/model.h"

typedef struct ws_pool ws_pool_t;

// `models` ends with NULL. Threads at idle priority run only when nothing else wants the core.
// Returns NULL on failure.
ws_pool_t *ws_pool_new(const ws_model_t *const *models, size_t threads, bool has_idle_priority,
                       ws_error_t *error);
void ws_pool_destroy(ws_pool_t *pool);

// Before the first lease. The shared_states must outlive the pool.
void ws_pool_use_shelf(ws_pool_t *pool, ws_shared_states_t *shared_states);

// Encoded results and failures come out of this socket.
zsock_t *ws_pool_outbox(const ws_pool_t *pool);

// Copies a WS_LEASE or a WS_PIECE_LEASE message. With no room, or with a gap in the parts before
// it, it is dropped, and lent again in time.
void ws_pool_add(ws_pool_t *pool, const ws_message_t *lease);
void ws_pool_add_part(ws_pool_t *pool, const ws_message_t *part);

// A lease waits until the pool has the attachments of its point.
bool ws_pool_lacks_file(ws_pool_t *pool, ws_hash_t *hash);
void ws_pool_add_file(ws_pool_t *pool, const ws_message_t *file);

// A running lease stops within its block.
void ws_pool_cancel(ws_pool_t *pool, uint64_t lease_id);
void ws_pool_cancel_all(ws_pool_t *pool);

// A span ends after the window under way.
void ws_pool_wrap_up(ws_pool_t *pool, uint64_t lease_id);

size_t ws_pool_held(ws_pool_t *pool, uint64_t lease_ids[WS_MAX_HELD_LEASES]);
