// A piece is the part of a replica that a worker computes at once. It is one of three kinds:
//
// - A span is a run of whole windows. It runs the exchange before each of its windows, and the last
//   exchange if it gets there. Its result is the snapshot at its end.
// - A shard is computed for one window, from an input that has all its state.
// - A region is a run of consecutive shards, computed for one window. It takes the place of single
//   shards in a model that can keep their state on the worker; see region.h.
#pragma once

#include "waveform/model.h"

typedef struct {
    uint64_t window;        // the first
    bool is_shard;          // or a region
    uint32_t shard;         // the first
    uint32_t region_shards; // 0 unless it is a region
    uint64_t cache_id;      // under which a region's states are kept; 0 to keep none
    uint64_t window_count;  // of a span
    ws_reader_t broadcast;  // for a shard or a region
    ws_reader_t state;      // a shard's input, a region's requests, or a span's first snapshot
} ws_piece_t;

// Appends a section, which is some bytes after their length.
void ws_section_write(ws_buffer_t *to, ws_reader_t section);

// Reads the next section. Fails if there is no whole one.
bool ws_section_read(ws_reader_t *from, ws_reader_t *section);

// Turns a shard's output into its result, by appending the tally.
void ws_shard_result_seal(ws_buffer_t *output, const ws_layout_t *layout, const ws_cell_t *tally);

// Splits a shard's result into its output and its packed tally. Fails if the bytes are no such
// result.
bool ws_shard_result_open(ws_reader_t result, const ws_layout_t *layout, ws_reader_t *output,
                          ws_reader_t *packed_tally);
