// The free distance of a punctured convolutional code.
#pragma once

#include "waveform/fec/puncturing.h"

// Returns the free distance of the code with this pattern instead of its own.
ws_conv_distance_t ws_punctured_distance(const ws_conv_code_t *code,
                                         const ws_puncturing_t *puncturing);

// Returns whether `a` has the greater free distance, or the same with fewer wrong bits.
bool ws_conv_distance_is_better(ws_conv_distance_t a, ws_conv_distance_t b);
