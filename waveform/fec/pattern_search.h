// The search for good puncturing patterns, and the test for catastrophic ones. All points of a
// sweep ask about the same few patterns, so recent answers are cached. Any thread may call these.
#pragma once

#include "common/fraction.h"
#include "waveform/fec/puncturing.h"

// Returns a pattern that punctures an unpunctured code to `rate`, which lies between the code's own
// rate and 1. Its period is the rate's numerator. Stored results depend on the pattern that is
// chosen, so the search must never change.
ws_puncturing_t ws_pattern_for_rate(const ws_conv_code_t *code, ws_fraction_t rate);

// Returns whether the pattern makes the code catastrophic, so that a few channel errors can cause
// any number of decoding errors.
bool ws_pattern_is_catastrophic(const ws_conv_code_t *code, const ws_puncturing_t *puncturing);
