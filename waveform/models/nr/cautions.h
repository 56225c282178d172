// Warnings about valid settings of model `nr` that may not be what the user meant.
#pragma once

#include "waveform/models/nr/config.h"

// Returns NULL, or a constant text on the first such thing in a configuration that has been
// checked.
const char *ws_nr_caution(const ws_params_t *params, const ws_nr_config_t *config);
