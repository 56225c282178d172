// The order in which RUs are dealt out to shards. RUs that follow each other in it stand close
// together, whatever their band, so any run of shards is a compact part of the area. A thread then
// needs the neighbourhoods of that part only.
#pragma once

#include "waveform/models/cell/deployment/layout.h"

// Returns the indices of all RUs along a Hilbert curve over the area. Release them with free().
uint16_t *ws_shard_order_new(const ws_cell_layout_t *layout);
