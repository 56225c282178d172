// The rounding of soft bits, which all kernel sources share so that they round alike.
#pragma once

#include "common/simd/rounding.h"
#include "waveform/dsp/batch.h"

// Clips and rounds two vectors of LLRs, given in steps, and stores them as the LANES16 frames from
// `first_frame` on.
WS_INLINE void store_llrs(ws_llr_row_t *row, size_t first_frame, vf32 low, vf32 high) {
    vi16_store(row->frames + first_frame, vi16_round(low, high, WS_LLR_MAX));
}
