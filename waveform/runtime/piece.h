// A piece is the part of a replica that a worker computes at once: one shard of one window, or a
// span, which is a run of whole windows. A span runs the exchange before each of its windows, and
// the last exchange if it gets there. Its result is the snapshot at its end.
#pragma once

#include "waveform/model.h"

typedef struct {
    uint64_t window; // the first
    bool is_shard;
    uint32_t shard;
    uint64_t window_count; // of a span
    ws_reader_t broadcast; // for a shard
    ws_reader_t state;     // a shard's input, or the snapshot that a span starts from
} ws_piece_t;

// Turns a shard's output into its result, by appending the tally.
void ws_shard_result_seal(ws_buffer_t *output, const ws_layout_t *layout, const ws_cell_t *tally);

// Splits a shard's result into its output and its packed tally. Fails if the bytes are no such
// result.
bool ws_shard_result_open(ws_reader_t result, const ws_layout_t *layout, ws_reader_t *output,
                          ws_reader_t *packed_tally);
