// The rules between the keys of model `nr`.
#pragma once

#include "waveform/model.h"

// Serves as the model's `resolve`.
bool ws_nr_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);
