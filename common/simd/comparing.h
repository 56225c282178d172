// Comparisons whose outcome is a bit for each lane, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

// Returns a mask whose bit i is set if lane i of `a` is greater than that of `b`.
WS_INLINE uint32_t vi32_greater_bits(vi32 a, vi32 b) {
#if WS_X86_BYTES == 64
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
#else
    return vu32_sign_bits((vu32)(a > b));
#endif
}
