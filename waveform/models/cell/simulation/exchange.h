// The step between two windows. Before the first it drops the UEs. Later it moves the UEs that are
// handed over, tells each RU the load of the others, and runs the virtual RAN.
#pragma once

#include "waveform/models/cell/state/network.h"

// Turns the shards' outputs of one window into their inputs for the next. It is the model's
// `exchange`.
bool ws_cell_exchange(void *prepared, const ws_exchange_t *exchange, ws_error_t *error);

// Drops the UE `id`: fills in its first state, records its coupling gain and SIR, and returns the
// RU with the best RSRP.
uint16_t ws_network_drop(ws_network_t *network, uint32_t id, ws_ue_state_t *state);
