// Fixed-point arithmetic in 16-bit lanes, on signs and magnitudes, under the rules of simd.h.
#pragma once

#include "common/simd/signed_bytes.h"

typedef uint16_t vsize16 __attribute__((vector_size(WS_SIMD_BYTES)));

// Returns a + b, clipped to 16 bits.
WS_INLINE vi16 vi16_clipped_sum(vi16 a, vi16 b) {
    return (vi16)WS_BYTES_OP(adds_epi16, vqaddq_s16, a, b);
}

// Returns a - b, clipped to 16 bits.
WS_INLINE vi16 vi16_clipped_difference(vi16 a, vi16 b) {
    return (vi16)WS_BYTES_OP(subs_epi16, vqsubq_s16, a, b);
}

// Returns x, or `limit` where that is less.
WS_INLINE vi16 vi16_at_most(vi16 x, vi16 limit) {
    return (vi16)WS_BYTES_OP(min_epi16, vminq_s16, x, limit);
}

// Returns x, or `limit` where that is more.
WS_INLINE vi16 vi16_at_least(vi16 x, vi16 limit) {
    return (vi16)WS_BYTES_OP(max_epi16, vmaxq_s16, x, limit);
}

// Returns x, clipped to the range -limit to limit.
WS_INLINE vi16 vi16_within(vi16 x, vi16 limit) {
    return vi16_at_least(vi16_at_most(x, limit), -limit);
}

// Returns the magnitude of each lane, none of which may be -32768.
WS_INLINE vi16 vi16_magnitude(vi16 x) {
#if WS_X86_BYTES == 64
    return (vi16)_mm512_abs_epi16((__m512i)x);
#elif WS_X86_BYTES == 32
    return (vi16)_mm256_abs_epi16((__m256i)x);
#elif WS_X86_BYTES == 16
    return vi16_at_least(x, -x);
#else
    return vabsq_s16(x);
#endif
}

// Returns x, negated in the lanes where `by` is negative. No lane of x may be -32768.
WS_INLINE vi16 vi16_times_sign(vi16 x, vi16 by) {
#if WS_X86_BYTES == 32
    return (vi16)_mm256_sign_epi16((__m256i)x, (__m256i)(by | 1));
#else
    const vi16 mask = by >> 15;
    return (x ^ mask) - mask;
#endif
}

// Returns size * factor / 2^15, for a size from 0 and a factor up to 2^15. Halves round up.
WS_INLINE vi16 vi16_scaled_size(vi16 size, vsize16 factor) {
#if WS_X86_BYTES == 16
    const vsize16 twice = (vsize16)size << 1;
    return (vi16)((vsize16)_mm_mulhi_epu16((__m128i)twice, (__m128i)factor) +
                  (twice * factor >> 15));
#else
    // A signed lane holds -2^15, but not 2^15.
    return (vi16)WS_BYTES_OP(mulhrs_epi16, vqrdmulhq_s16, -size, (vi16)-factor);
#endif
}
