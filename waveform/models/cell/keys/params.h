// The keys of model `cell`.
#pragma once

#include "waveform/models/cell/settings/key_indices.h"

// The keys with their types, ranges, defaults and help texts.
extern const ws_param_t ws_cell_params[PARAM_COUNT];

// The value of a number or the position of a choice; 0 while it is unset.
double ws_cell_value(const ws_params_t *params, size_t key);

// Sets a key that applies and is unset.
void ws_cell_fall_back(ws_params_t *params, size_t key, double value);
