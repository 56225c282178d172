// The baseband filter of IS-95 (TIA/EIA IS-95-A, clause 7.1.3).
#pragma once

#include <stddef.h>

enum {
    WS_IS95_FILTER_CHIPS = 12,
    WS_IS95_MAX_OVERSAMPLE = 8,
    WS_IS95_MAX_TAPS = WS_IS95_FILTER_CHIPS * WS_IS95_MAX_OVERSAMPLE,
};

// Writes WS_IS95_FILTER_CHIPS * oversample symmetric taps of unit energy: the standard's own at 4
// samples a chip, and their band-limited interpolation otherwise.
void ws_is95_filter(size_t oversample, float *taps);
