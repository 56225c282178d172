// The key `rate`, for codes whose two sizes may be chosen freely.
#pragma once

#include "common/params.h"

// Returns whether the sizes have this rate, which need not divide them.
bool ws_coding_fits_rate(size_t info_bits, size_t coded_bits, ws_fraction_t rate);

// Sets the key `rate` if the sizes fit a usual one. Any other rate that is set only stands for the
// sizes that it gives, and so is no part of the point's identity.
void ws_coding_name_rate(ws_params_t *params);
