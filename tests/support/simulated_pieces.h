// The pieces of ring replicas in a simulated farm.
#pragma once

#include "coordinator/queue/queue.h"
#include "waveform/runtime/region.h"

// Owns the bytes that simulated messages point to, however often those are copied or lost. Start it
// zeroed.
typedef struct {
    void **blocks;
    size_t count;
} keeper_t;

// Frees all that the keeper owns.
void keeper_clear(keeper_t *keeper);

// Returns a copy of the bytes, which the keeper owns.
const uint8_t *keep_bytes(keeper_t *keeper, ws_reader_t bytes);

// Returns a copy of the piece and of its inputs, which the keeper owns.
const ws_piece_t *keep_piece(keeper_t *keeper, const ws_piece_t *piece);

// Returns the piece's result on a machine with that `ring_fault` and that cache, which may be NULL.
// Its `bytes` are NULL if the model fails.
ws_reader_t compute_piece(keeper_t *keeper, const ws_point_t *point, uint64_t replica_index,
                          const ws_piece_t *piece, uint64_t fault, ws_shard_cache_t *cache);

// Returns how many blocks of one window the piece takes: all shards of a span, one shard, or a
// region's shards with their replays.
uint64_t blocks_in_window(const ws_point_t *point, const ws_piece_t *piece);
