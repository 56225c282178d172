// Turns a point's keys and its calibration file into the configuration of an abstraction.
#pragma once

#include "waveform/models/wifi/abstraction/abstraction.h"
#include "waveform/models/wifi/full_phy/simulator.h"

// Fills in `config`, given the full PHY's configuration for the same parameters. Fails if the
// calibration does not cover the point, and sets `caution` if the result will be rough. `config`
// points into the calibration file that `params` holds.
bool ws_wifi_abstraction_config(const ws_params_t *params, const ws_wifi_config_t *full,
                                ws_wifi_abstraction_config_t *config, const char **caution,
                                ws_error_t *error);
