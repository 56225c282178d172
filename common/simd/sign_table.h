// Turns bits into the signs of a vector's lanes by a table, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

// Row b of the table has the sign bit in lane i where bit i of b is set.
#define WS_SIGN(b, lane) (((b) >> (lane)&1U) << 31)
#define WS_SIGNS_1(b)                                                                              \
    {                                                                                              \
        WS_SIGN(b, 0), WS_SIGN(b, 1), WS_SIGN(b, 2), WS_SIGN(b, 3), WS_SIGN(b, 4), WS_SIGN(b, 5),  \
            WS_SIGN(b, 6), WS_SIGN(b, 7)                                                           \
    }
#define WS_SIGNS_4(b) WS_SIGNS_1(b), WS_SIGNS_1((b) + 1), WS_SIGNS_1((b) + 2), WS_SIGNS_1((b) + 3)
#define WS_SIGNS_16(b) WS_SIGNS_4(b), WS_SIGNS_4((b) + 4), WS_SIGNS_4((b) + 8), WS_SIGNS_4((b) + 12)
#define WS_SIGNS_64(b)                                                                             \
    WS_SIGNS_16(b), WS_SIGNS_16((b) + 16), WS_SIGNS_16((b) + 32), WS_SIGNS_16((b) + 48)

// Returns what vf32_flip_by_bits does, in one vector operation and not three. In return it takes up
// to 8 kB of the cache.
WS_INLINE vf32 vf32_flip_by_table(vf32 x, uint32_t bits, unsigned first_bit) {
#if WS_SIMD_BYTES == 64
    return vf32_flip_by_bits(x, bits, first_bit); // its mask registers need no table
#else
    static const _Alignas(32) uint32_t SIGNS[256][8] = {WS_SIGNS_64(0U), WS_SIGNS_64(64U),
                                                        WS_SIGNS_64(128U), WS_SIGNS_64(192U)};
    return (vf32)((vu32)x ^ vu32_load(SIGNS[bits >> first_bit & ((1U << LANES32) - 1)]));
#endif
}
