// What costs that are held in the bytes of signed_bytes.h need besides, under the rules of simd.h.
#pragma once

#include "common/simd/signed_bytes.h"

// Returns a + b, or 255 where that is more.
WS_INLINE vsize8 vsize8_add_saturating(vsize8 a, vsize8 b) {
    return (vsize8)WS_BYTES_OP(adds_epu8, vqaddq_u8, a, b);
}

// Returns x, or 0 where that is negative.
WS_INLINE vsize8 vi8_positive_part(vi8 x) {
#if WS_X86_BYTES == 16
    return (vsize8)(x & (x > 0));
#else
    return (vsize8)WS_BYTES_OP(max_epi8, vmaxq_s8, x, (vi8){0});
#endif
}

// A factor for each lane of a vector of bytes, in steps of 1/256 and at most 1.
typedef uint16_t vfactor16 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef struct {
    vfactor16 even, odd;
} vfactors8;

// Returns each lane times its factor, rounded to the nearest. Ties go down.
WS_INLINE vsize8 vsize8_scale(vsize8 x, vfactors8 factors) {
    const vfactor16 even = ((vfactor16)x & 0xFF) * factors.even + 127;
    const vfactor16 odd = ((vfactor16)x >> 8) * factors.odd + 127;
    return (vsize8)(even >> 8 | (odd & 0xFF00));
}
