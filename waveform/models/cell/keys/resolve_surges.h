// Defaults and checks for the keys of the rush hour and the crowd.
#pragma once

#include "waveform/model.h"

// Sets the defaults of these keys and checks them. The keys of the layout, the traffic and the
// times must be resolved already.
bool ws_surges_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);
