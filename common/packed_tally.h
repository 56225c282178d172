// A tally without its zeros, for messages and checkpoints: runs of cells in rising order, each
// after its first cell's position and its length.
#pragma once

#include "common/buffer.h"
#include "common/tally.h"

// Appends the packed form of a tally to `packed`.
void ws_tally_pack(const ws_layout_t *layout, const ws_cell_t *tally, ws_buffer_t *packed);

// Returns whether bytes from outside are a packed tally of this layout.
bool ws_packed_tally_fits(const ws_layout_t *layout, ws_reader_t packed);

// Sets a tally from packed bytes, which must fit the layout.
void ws_tally_unpack(const ws_layout_t *layout, ws_cell_t *tally, ws_reader_t packed);

// Adds a shard's packed tally, which must fit the layout, to `total`. Beyond the standard cells it
// adds all as counters, since a shard has no floating-point sums there.
void ws_tally_add_packed(ws_cell_t *total, ws_reader_t packed);
