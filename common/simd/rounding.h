// Rounding vectors of floats to 16-bit integers, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

// Returns the lanes of `low` and then those of `high`, clipped to the range -limit to limit and
// rounded to the nearest integer. Ties go to the even one, and NaN gives `limit`.
WS_INLINE vi16 vi16_round(vf32 low, vf32 high, int16_t limit) {
    low = vf32_min(low, vf32_splat(limit));
    high = vf32_min(high, vf32_splat(limit));
    // On x86 whatever is too negative becomes the least integer, so it can be clipped afterwards,
    // which takes one instruction for both vectors.
#if WS_X86_BYTES == 32
    const vi16 whole = vi16_narrow((vi32)_mm256_cvtps_epi32(low), (vi32)_mm256_cvtps_epi32(high));
    return (vi16)_mm256_max_epi16((__m256i)whole, _mm256_set1_epi16((int16_t)-limit));
#elif WS_X86_BYTES == 16
    const vi16 whole = vi16_narrow((vi32)_mm_cvtps_epi32(low), (vi32)_mm_cvtps_epi32(high));
    return (vi16)_mm_max_epi16((__m128i)whole, _mm_set1_epi16((int16_t)-limit));
#else
    // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
    const vf32 shifter = vf32_splat(0x1.8p23F), least = -vf32_splat(limit);
    return vi16_narrow((vi32)(vf32_max(low, least) + shifter) - (vi32)shifter,
                       (vi32)(vf32_max(high, least) + shifter) - (vi32)shifter);
#endif
}
