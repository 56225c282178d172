// The theory curves of the model `link`: the error rates of an uncoded link.
#pragma once

#include "common/params.h"

// Returns the closed-form value of the column "ber", "ser" or "fer" for resolved values. Returns
// NaN for another column, a coded link, and a modulation or a channel without a closed form.
double ws_link_theory(const ws_params_t *params, const char *column);
