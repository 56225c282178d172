// From the keys to what is simulated, by the rules of 802.11ax.
#pragma once

#include "waveform/models/wifi/full_phy/simulator.h"

// A model's `resolve`.
bool ws_wifi_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);

// Both take resolved values.
ws_wifi_config_t ws_wifi_config(const ws_params_t *params);
double ws_wifi_symbol_us(const ws_params_t *params);
