// The keys of the virtual RAN: their derived values, what is refused, and the settings they give.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// Both come after all other keys of the model. What is derived goes into the settings too.
bool ws_vran_resolve(ws_params_t *params, ws_cell_settings_t *settings, ws_shape_t *shape,
                     ws_error_t *error);
void ws_vran_read(ws_cell_settings_t *settings, const ws_params_t *params);
