// One point of model `link`, ready to simulate blocks. It gives the coding chain its random data,
// and the channel of channel.h to send through.
#pragma once

#include "waveform/model.h"

typedef struct ws_link_simulator ws_link_simulator_t;

// Creates the simulator of resolved parameters. Returns NULL on failure.
ws_link_simulator_t *ws_link_simulator_new(const ws_params_t *params, ws_error_t *error);

// Frees the simulator.
void ws_link_simulator_destroy(ws_link_simulator_t *simulator);

// Simulates a block, and fills in its tally.
void ws_link_simulate(ws_link_simulator_t *simulator, const ws_block_t *block);
