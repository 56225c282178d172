// Where a replica of a coupled model stands between two windows, before the exchange. An exchange
// takes outputs of any cut, so a snapshot does not depend on the shard size that goes on from it.
#pragma once

#include "waveform/model.h"

typedef struct {
    uint64_t window; // the next; after the last exchange, one more than the plan's `windows`
    ws_cell_t *tally;
    ws_buffer_t network;
    ws_buffer_t *outputs; // of the window before
    size_t output_count;
} ws_snapshot_t;

// Makes one that is zeroed or used stand at a replica's start, and returns its tally. Its layout
// must stay the same.
ws_cell_t *ws_snapshot_rewind(ws_snapshot_t *snapshot, const ws_layout_t *layout);
void ws_snapshot_clear(ws_snapshot_t *snapshot);

// Leaves it with `count` empty outputs, and keeps their memory.
void ws_snapshot_empty_outputs(ws_snapshot_t *snapshot, size_t count);

// The most that it takes when encoded.
size_t ws_snapshot_bytes(const ws_snapshot_t *snapshot, const ws_layout_t *layout);

// Overwrites `bytes`. A replica's start has none.
void ws_snapshot_encode(const ws_snapshot_t *snapshot, const ws_layout_t *layout,
                        ws_buffer_t *bytes);

// Both fail unless the bytes are a snapshot of such a replica. The first only finds its window.
bool ws_snapshot_peek(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                      uint64_t *window);
bool ws_snapshot_decode(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                        ws_snapshot_t *snapshot);
