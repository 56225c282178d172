// A block of model `cell`: one window of the RUs of one shard.
#pragma once

#include "waveform/models/cell/state/network.h"

// Simulates the shard's RUs one after the other, slot by slot. It is the model's `run_block`.
bool ws_cell_run_block(void *prepared, const ws_block_t *block, ws_error_t *error);
