// The rounding of soft bits, which all kernel sources share so that they round alike.
#pragma once

#include "common/simd/simd.h"
#include "waveform/dsp/batch.h"

// Clips LLRs, given in steps of a soft bit, and rounds them to whole steps.
WS_INLINE vi32 round_llr(vf32 steps) {
    // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
    const vf32 shifter = vf32_splat(0x1.8p23F);
    const vf32 cut = vf32_max(vf32_min(steps, vf32_splat(WS_LLR_MAX)), vf32_splat(-WS_LLR_MAX));
    return (vi32)(cut + shifter) - (vi32)shifter;
}

// Rounds two vectors of LLRs, given in steps, and stores them as the LANES16 frames from
// `first_frame` on.
WS_INLINE void store_llrs(ws_llr_row_t *row, size_t first_frame, vf32 low, vf32 high) {
    vi16_store(row->frames + first_frame, vi16_narrow(round_llr(low), round_llr(high)));
}
