// Checks a point's keys by the rules of 802.11ax, and turns them into the simulator's
// configuration.
#pragma once

#include "waveform/models/wifi/full_phy/simulator.h"

// Fills in the defaults that depend on other keys, and the shape of the point's blocks. Fails if
// the standard forbids the packet, or the calibration does not cover it. This is the model's
// `resolve`.
bool ws_wifi_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);

// Returns the full PHY's configuration for resolved parameters.
ws_wifi_config_t ws_wifi_config(const ws_params_t *params);

// Returns the duration of an OFDM symbol with its guard interval, for resolved parameters.
double ws_wifi_symbol_us(const ws_params_t *params);
