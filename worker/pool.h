// A worker's compute threads, and the leases that wait for them. All calls come from one thread.
#pragma once

#include "protocol/shared_states.h"
#include "waveform/model.h"

typedef struct ws_pool ws_pool_t;

// Starts the compute threads. `models` ends with NULL. Threads at idle priority run only when
// nothing else wants the core. Returns NULL on failure.
ws_pool_t *ws_pool_new(const ws_model_t *const *models, size_t thread_count, bool has_idle_priority,
                       ws_error_t *error);

// Cancels all leases, and waits for the threads to end. Does nothing for NULL.
void ws_pool_destroy(ws_pool_t *pool);

// Makes the pool send large states through shared memory, which must outlive it. Call it before the
// first lease.
void ws_pool_use_shared_states(ws_pool_t *pool, ws_shared_states_t *shared_states);

// Returns the socket from which the encoded results and failures come.
zsock_t *ws_pool_outbox(const ws_pool_t *pool);

// Queues a copy of a WS_LEASE or a WS_PIECE_LEASE message. If the pool is full, or a part of the
// lease's state was lost, it drops the lease, and the coordinator lends it again in time.
void ws_pool_add(ws_pool_t *pool, const ws_message_t *lease);

// Stores a WS_PART message, which is a part of the state or the broadcast of a lease still to come.
void ws_pool_add_part(ws_pool_t *pool, const ws_message_t *part);

// Returns whether a lease is waiting for an attachment of its point, and gives that attachment's
// hash.
bool ws_pool_lacks_file(ws_pool_t *pool, ws_hash_t *hash);

// Stores the attachment of a WS_FILE message, and lets the leases that waited for it run.
void ws_pool_add_file(ws_pool_t *pool, const ws_message_t *file);

// Drops a lease. If it is running, it stops within its block.
void ws_pool_cancel(ws_pool_t *pool, uint64_t lease_id);

// Drops every lease, as ws_pool_cancel does.
void ws_pool_cancel_all(ws_pool_t *pool);

// Makes the span of this lease end after the window under way, and send its result.
void ws_pool_wrap_up(ws_pool_t *pool, uint64_t lease_id);

// Frees the states of shards that have long been unused. Call it every few seconds, or more often.
void ws_pool_expire_states(ws_pool_t *pool, int64_t now_ms);

// Lists the ids of the running and the waiting leases, and returns their count.
size_t ws_pool_held(ws_pool_t *pool, uint64_t lease_ids[WS_MAX_HELD_LEASES]);
