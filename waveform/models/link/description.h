// The model `link` as the limits of theory see it.
#pragma once

#include "common/params.h"
#include "waveform/limits/coded_link.h"

// Is the model's `describe_link`; see waveform/model.h.
bool ws_link_describe(const ws_params_t *params, size_t axis, ws_coded_link_t *link,
                      ws_error_t *error);
