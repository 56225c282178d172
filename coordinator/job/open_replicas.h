// A job's replicas under way, with their checkpoints and exchanges. To its point's fold a whole
// replica is one block, which stays lent for as long as the replica is open.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/job/replica.h"

// Creates an empty set for a job. The job and the storage must outlive it.
ws_open_replicas_t *ws_open_replicas_new(ws_job_t *job, const ws_storage_t *storage);

// Destroys the set and its replicas, after waiting for an exchange under way.
void ws_open_replicas_destroy(ws_open_replicas_t *replicas);

// Finds out which of a point's replicas are left to run. The job calls it once the point's fold is
// restored, and again for each new goal of a member.
void ws_open_replicas_load(ws_open_replicas_t *replicas, size_t position);

// Destroys the point's replicas from `first_replica_index` on, and opens no further one.
void ws_open_replicas_drop(ws_open_replicas_t *replicas, size_t position,
                           uint64_t first_replica_index);

// Limits the memory of the replicas under way, beyond which no further one is opened. One can
// always be open.
void ws_open_replicas_limit_memory(ws_open_replicas_t *replicas, size_t bytes);

// Returns the most memory that the replicas under way may come to take, as far as is known.
size_t ws_open_replicas_memory_bytes(const ws_open_replicas_t *replicas);

// Makes the first `count` exchanges of each replica run on a thread of their own, one at a time,
// since a model may take long over them.
void ws_open_replicas_exchange_in_background(ws_open_replicas_t *replicas, uint64_t count);

// Takes in an exchange that has returned from that thread, and starts the next. Returns whether one
// is under way or has just ended. The caller must then not sleep for long, since no message will
// wake it to lend the shards.
bool ws_open_replicas_advance(ws_open_replicas_t *replicas);

// Gives up the exchange under way and starts no other, since the job is about to be destroyed.
void ws_open_replicas_abandon_exchanges(ws_open_replicas_t *replicas);

// Saves the checkpoints that are due at `now_ms`.
void ws_open_replicas_save_due(ws_open_replicas_t *replicas, int64_t now_ms);

// Saves a checkpoint of every replica that has moved on since its last.
void ws_open_replicas_save_all(ws_open_replicas_t *replicas);

// Returns how many replicas are open.
size_t ws_open_replicas_count(const ws_open_replicas_t *replicas);

// Returns the open replica at `index`, or NULL beyond the last. They are sorted by point, and then
// by replica index.
ws_replica_t *ws_open_replicas_at(const ws_open_replicas_t *replicas, size_t index);

// Returns the `index` for ws_open_replicas_at of that replica, or of the first open one after it.
size_t ws_open_replicas_seek(const ws_open_replicas_t *replicas, size_t position,
                             uint64_t replica_index);

// Returns that replica, or NULL if it is not open.
ws_replica_t *ws_open_replicas_find(const ws_open_replicas_t *replicas, size_t position,
                                    uint64_t replica_index);

// Opens the point's next replica, from its checkpoint if it has one. Returns NULL if there is none,
// or no memory to spare for it.
ws_replica_t *ws_open_replicas_open(ws_open_replicas_t *replicas, size_t position);

// Returns how many replicas could run side by side: the open ones, and the unopened ones if there
// is memory for more.
uint64_t ws_open_replicas_runnable_count(const ws_open_replicas_t *replicas);

// Starts a span of `window_count` windows in the replica.
void ws_open_replicas_start_span(ws_open_replicas_t *replicas, ws_replica_t *replica,
                                 uint64_t window_count);

// Runs the replica's exchange, and cuts its next window into shards. Returns whether there are
// shards to lend now. There are none while the exchange is in the background, nor if the replica
// has ended or failed, in which case the job is told and the replica is destroyed.
bool ws_open_replicas_start_shards(ws_open_replicas_t *replicas, ws_replica_t *replica);

// Takes a piece's result as ws_replica_accept does. If the replica ends or fails with it, the job
// is told and the replica is destroyed.
bool ws_open_replicas_accept(ws_open_replicas_t *replicas, ws_replica_t *replica, uint64_t serial,
                             ws_reader_t result);

// Returns the windows that are done in all replicas of a point that has not ended.
uint64_t ws_open_replicas_windows_done(const ws_open_replicas_t *replicas, size_t position);

// Returns how many of those windows were computed since the job was loaded.
uint64_t ws_open_replicas_windows_computed(const ws_open_replicas_t *replicas, size_t position);

// What has been taken from checkpoints so far.
typedef struct {
    uint64_t replicas, windows;
} ws_resumed_t;

// Returns how many replicas, and windows of theirs, have been taken from checkpoints.
ws_resumed_t ws_open_replicas_resumed(const ws_open_replicas_t *replicas);
