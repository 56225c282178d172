// The sweep keys of model `cell`, and helpers for resolving them.
#pragma once

#include "waveform/models/cell/settings/key_indices.h"

// The keys with their types, ranges, defaults and help texts.
extern const ws_param_t ws_cell_params[PARAM_COUNT];

// Returns the value of a numeric key, or the index of a key's choice. Returns 0 while the key is
// unset.
double ws_cell_value(const ws_params_t *params, size_t key);

// Sets a key to a default value, if the key applies to the point and is still unset.
void ws_cell_fall_back(ws_params_t *params, size_t key, double value);
