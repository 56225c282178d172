// The one rounding of soft bits, for kernel sources.
#pragma once

#include "common/simd/simd.h"
#include "waveform/dsp/batch.h"

WS_INLINE vi32 round_llr(vf32 steps) {
    // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
    const vf32 shifter = vf32_splat(0x1.8p23F);
    const vf32 cut = vf32_max(vf32_min(steps, vf32_splat(WS_LLR_MAX)), vf32_splat(-WS_LLR_MAX));
    return (vi32)(cut + shifter) - (vi32)shifter;
}

// Stores the LANES16 frames from `first_frame` on; the values are in steps already.
WS_INLINE void store_llrs(ws_llr_row_t *row, size_t first_frame, vf32 low, vf32 high) {
    vi16_store(row->frames + first_frame, vi16_narrow(round_llr(low), round_llr(high)));
}
