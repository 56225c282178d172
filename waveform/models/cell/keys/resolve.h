// The defaults that follow from other keys, and the combinations of keys that are refused.
#pragma once

#include "waveform/model.h"

// Sets the keys whose defaults follow from others, checks the keys against each other, and fills in
// the point's shape. It is the model's `resolve`.
bool ws_cell_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);
