// From the link's parameters to an LDPC code.
#pragma once

#include "waveform/models/link/ldpc_plan.h"
#include "waveform/models/link/params.h"

// Checks and fills in the code's parameters and the sizes, and with an mcs the modulation.
// `cost_ns` gains a frame's decoding time.
bool ws_link_resolve_ldpc(ws_params_t *params, ws_shape_t *shape, double *cost_ns,
                          ws_error_t *error);

// For resolved parameters. Returns NULL on failure.
ws_ldpc_plan_t *ws_link_ldpc_plan(const ws_params_t *params, ws_error_t *error);
