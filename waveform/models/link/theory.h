// The theory curves of the model `link`: the error rates of an uncoded link, and the FER of a code
// with an algebraic decoder.
#pragma once

#include "common/params.h"

// Returns the closed-form value of a column for resolved values, or NaN if there is none. An
// uncoded link has one for "ber", "ser" and "fer", with most modulations and channels.
double ws_link_theory(const ws_params_t *params, const char *column);
