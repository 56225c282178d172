// The levels and the max-log soft bits of one arm of a QAM, for kernel sources.
//
// A Gray-mapped level is s0 (2^(m-1) - s1 (2^(m-2) - ... s(m-1))), each s being +1 or -1. The
// receiver undoes one bracket at a time by folding the sample about the next threshold.
#pragma once

#include "common/simd/simd.h"
#include "waveform/dsp/pam.h"

// Calls a function with the arm's bit count as a constant, so that its loops unroll.
#define WITH_CONSTANT_BITS(function, pam, ...)                                                     \
    ((pam).bits == 1   ? function(1, pam, __VA_ARGS__)                                             \
     : (pam).bits == 2 ? function(2, pam, __VA_ARGS__)                                             \
     : (pam).bits == 3 ? function(3, pam, __VA_ARGS__)                                             \
     : (pam).bits == 4 ? function(4, pam, __VA_ARGS__)                                             \
                       : function(5, pam, __VA_ARGS__))

// Returns how many positive levels remain after `folds` folds. That is also the threshold of the
// next fold, in units.
WS_INLINE float positive_levels(size_t bit_count, size_t folds) {
    return (float)(1U << (bit_count - 1 - folds));
}

// With the nearest level at 2j + 1 and the nearest of the other sign at -1, the squared distances
// differ by 4 (j + 1) (|x| - j). This leaves out the 4.
WS_INLINE vf32 sign_bit_distance(vf32 x, float levels) {
    if (levels == 1)
        return x;
    const vf32 size = vf32_abs(x);
    const vf32 j = __builtin_convertvector(
        __builtin_convertvector(vf32_min(size * 0.5F, vf32_splat(levels - 1)), vi32), vf32);
    return vf32_flip((j + 1.0F) * (size - j), (vu32)x);
}

// Returns the steps of a soft bit for each unit of sign_bit_distance.
WS_INLINE float scale_of(ws_pam_t pam, float steps) {
    return 4 * pam.unit * pam.unit * steps;
}
