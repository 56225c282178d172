// From the link's parameters to a convolutional code.
#pragma once

#include "waveform/fec/puncturing.h"
#include "waveform/models/link/params.h"

// Checks and fills in the code's parameters and the sizes. `cost_ns` gains a frame's decoding time.
bool ws_link_resolve_conv(ws_params_t *params, ws_shape_t *shape, double *cost_ns,
                          ws_error_t *error);

// For resolved parameters.
bool ws_link_conv_code(const ws_params_t *params, ws_conv_code_t *code, ws_puncturing_t *puncturing,
                       ws_error_t *error);
