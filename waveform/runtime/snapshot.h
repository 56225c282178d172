// A snapshot is the whole state of a replica between two windows, before the exchange. An exchange
// takes outputs from shards of any size, so a run may go on from a snapshot with another shard
// size.
#pragma once

#include "waveform/model.h"

typedef struct {
    uint64_t window; // the next; after the last exchange, one more than the plan's `windows`
    ws_cell_t *tally;
    ws_buffer_t network;
    ws_buffer_t *outputs; // of the window before
    size_t output_count;
} ws_snapshot_t;

// Sets a snapshot to the start of a replica, and returns its tally. It may be zeroed, or have been
// used with the same layout.
ws_cell_t *ws_snapshot_rewind(ws_snapshot_t *snapshot, const ws_layout_t *layout);

// Frees what the snapshot holds.
void ws_snapshot_clear(ws_snapshot_t *snapshot);

// Gives the snapshot `count` empty outputs, and reuses their memory.
void ws_snapshot_empty_outputs(ws_snapshot_t *snapshot, size_t count);

// Returns an upper bound on the snapshot's encoded size.
size_t ws_snapshot_bytes(const ws_snapshot_t *snapshot, const ws_layout_t *layout);

// Overwrites `bytes` with the encoded snapshot. The start of a replica is encoded as no bytes.
void ws_snapshot_encode(const ws_snapshot_t *snapshot, const ws_layout_t *layout,
                        ws_buffer_t *bytes);

// Finds the window of an encoded snapshot without copying it. Fails unless the bytes are a snapshot
// for this layout and plan.
bool ws_snapshot_peek(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                      uint64_t *window);

// Decodes a snapshot. Fails unless the bytes are one for this layout and plan.
bool ws_snapshot_decode(ws_reader_t bytes, const ws_layout_t *layout, ws_plan_t plan,
                        ws_snapshot_t *snapshot);
