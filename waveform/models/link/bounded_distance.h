// The FER of the codes `bch` and `rs`, whose algebraic decoders correct any t errors and no more.
#pragma once

#include "common/params.h"

// Returns the chance that a codeword of the frame has more than t wrong bits or symbols, if each
// coded bit is wrong by itself with the chance `crossover`. Returns NaN unless the resolved values
// have such a code and decoder, and the column is the FER of a single transmission.
double ws_bounded_distance_fer(const ws_params_t *params, const char *column, double crossover);
