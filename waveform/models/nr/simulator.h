// Simulates a block of model `nr`: one realisation of the channel, slot by slot.
//
// New transport blocks may start in the first `block_slots` slots that carry data. Those still
// under way are then sent to their end, in the slots of their HARQ processes. The block's
// throughput is the bits that they deliver over the slots that they take, so no slot counts without
// its outcome. All blocks weigh the same, although those with a bad channel run on for longer.
#pragma once

#include "waveform/model.h"

typedef struct ws_nr_simulator ws_nr_simulator_t;

// Creates a simulator for one thread from resolved values. Returns NULL on failure.
ws_nr_simulator_t *ws_nr_simulator_new(const ws_params_t *params, ws_error_t *error);

// Frees the simulator.
void ws_nr_simulator_destroy(ws_nr_simulator_t *simulator);

// Simulates a block.
void ws_nr_simulate(ws_nr_simulator_t *self, const ws_block_t *block);
