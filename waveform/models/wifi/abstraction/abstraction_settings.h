// From the keys and the calibration file to an abstraction.
#pragma once

#include "waveform/models/wifi/abstraction/abstraction.h"
#include "waveform/models/wifi/full_phy/simulator.h"

// `full` is the full PHY of the same values, whose `fidelity` is another. It refuses what the
// calibration does not cover, and may set a `caution`. The result points into the values' file.
bool ws_wifi_abstraction_config(const ws_params_t *params, const ws_wifi_config_t *full,
                                ws_wifi_abstraction_config_t *config, const char **caution,
                                ws_error_t *error);
