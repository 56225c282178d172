// The pieces of ring replicas in a simulated farm.
#pragma once

#include "coordinator/queue/queue.h"

// Owns the bytes that simulated messages point to, however often those are copied or lost. Start it
// zeroed.
typedef struct {
    void **blocks;
    size_t count;
} keeper_t;

// Frees all that the keeper owns.
void keeper_clear(keeper_t *keeper);

// Returns a copy of the piece and of its inputs, which the keeper owns.
const ws_piece_t *keep_piece(keeper_t *keeper, const ws_piece_t *piece);

// Returns the piece's result on a machine with that `ring_fault`. It is empty if the model fails.
ws_reader_t compute_piece(keeper_t *keeper, const ws_point_t *point, uint64_t replica_index,
                          const ws_piece_t *piece, uint64_t fault);
