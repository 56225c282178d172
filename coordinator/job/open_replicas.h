// A job's replicas under way, and their checkpoints. A replica is one block of its point's fold,
// and stays lent there for as long as it has a relay.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/job/replica.h"

// For the job itself. It loads a point once its fold is restored, and drops the replicas that are
// no longer wanted.
ws_open_replicas_t *ws_open_replicas_new(ws_job_t *job, const ws_storage_t *storage);
void ws_open_replicas_destroy(ws_open_replicas_t *replicas);
void ws_open_replicas_load(ws_open_replicas_t *replicas, size_t position);
void ws_open_replicas_drop(ws_open_replicas_t *replicas, size_t position,
                           uint64_t first_replica_index);

// Opens no further replica once those under way take so much. One can always be open.
void ws_open_replicas_limit_memory(ws_open_replicas_t *replicas, size_t bytes);

// The most that those under way may come to take, as far as is known.
size_t ws_open_replicas_memory_bytes(const ws_open_replicas_t *replicas);

// From now on exchanges run on a thread of their own, one at a time, since a model may take long.
void ws_open_replicas_exchange_in_background(ws_open_replicas_t *replicas);

// Takes in an exchange that has returned from that thread, and starts the next. Returns whether one
// is under way; destroying the relays would wait for it.
bool ws_open_replicas_advance(ws_open_replicas_t *replicas);

// Gives up that exchange and starts no other, since the job is about to be destroyed.
void ws_open_replicas_abandon_exchanges(ws_open_replicas_t *replicas);

// Saves the checkpoints that are due, or all that have moved on.
void ws_open_replicas_save_due(ws_open_replicas_t *replicas, int64_t now_ms);
void ws_open_replicas_save_all(ws_open_replicas_t *replicas);

// They are in the order of their points and replicas. The second gives NULL beyond the last.
size_t ws_open_replicas_count(const ws_open_replicas_t *replicas);
ws_replica_t *ws_open_replicas_at(const ws_open_replicas_t *replicas, size_t index);

// The index of that replica's relay, or of the first that comes after it.
size_t ws_open_replicas_seek(const ws_open_replicas_t *replicas, size_t position,
                             uint64_t replica_index);
ws_replica_t *ws_open_replicas_find(const ws_open_replicas_t *replicas, size_t position,
                                    uint64_t replica_index); // or NULL

// Opens the point's next replica, from its checkpoint if it has one. Returns NULL if there is none,
// or no memory to spare for it.
ws_replica_t *ws_open_replicas_open(ws_open_replicas_t *replicas, size_t position);

// The replicas that could be worked on side by side.
uint64_t ws_open_replicas_runnable_count(const ws_open_replicas_t *replicas);

// As the functions of a relay. Where the replica ends or fails, the job is told and the relay is
// destroyed. Starting shards returns false then, and also while the exchange is in the background.
void ws_open_replicas_start_span(ws_open_replicas_t *replicas, ws_replica_t *replica,
                                 uint64_t window_count);
bool ws_open_replicas_start_shards(ws_open_replicas_t *replicas, ws_replica_t *replica);
bool ws_open_replicas_accept(ws_open_replicas_t *replicas, ws_replica_t *replica, uint64_t serial,
                             ws_reader_t result);

// Of all replicas of an open point: in all, and since the job was loaded.
uint64_t ws_open_replicas_windows_done(const ws_open_replicas_t *replicas, size_t position);
uint64_t ws_open_replicas_windows_computed(const ws_open_replicas_t *replicas, size_t position);

// What has been taken from checkpoints so far.
typedef struct {
    uint64_t replicas, windows;
} ws_resumed_t;

ws_resumed_t ws_open_replicas_resumed(const ws_open_replicas_t *replicas);
