// Stores checkpoints, which are the snapshots of replicas that are not yet part of a stored prefix.
// Errors show at the database's next commit.
#pragma once

#include "coordinator/store/file/database.h"
#include "waveform/runtime/point.h"

typedef struct {
    sqlite3_int64 point_id;
    const ws_point_t *point;
    uint64_t replica_index;
} ws_checkpoint_key_t;

// Stores a replica's snapshot. It keeps a stored one that is further on, since a sweep may have the
// same point twice.
void ws_checkpoint_save(ws_database_t *database, ws_checkpoint_key_t key, uint64_t window,
                        ws_reader_t snapshot);

// Appends the replica's stored snapshot to `snapshot`. Fails if there is none, or if it is damaged.
bool ws_checkpoint_load(ws_database_t *database, ws_checkpoint_key_t key, ws_buffer_t *snapshot);

// Removes the checkpoints of the point's replicas from `first` up to, but without, `end`.
void ws_checkpoints_drop(ws_database_t *database, sqlite3_int64 point_id, uint64_t first,
                         uint64_t end);

// Returns one more than the highest replica index that has a checkpoint, or 0 if none has.
uint64_t ws_checkpoints_end(ws_database_t *database, sqlite3_int64 point_id);
