// Defaults and checks for the keys of the virtual RAN.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// Sets the defaults of these keys, in `settings` too, and checks them. All other keys of the model
// must be resolved already.
bool ws_vran_resolve(ws_params_t *params, ws_cell_settings_t *settings, ws_shape_t *shape,
                     ws_error_t *error);
