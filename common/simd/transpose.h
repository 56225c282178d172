// Transposing a square of floats, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

#if WS_SIMD_BYTES == 64
#define WS_ZIP_LOW 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define WS_ZIP_HIGH 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif WS_SIMD_BYTES == 32
#define WS_ZIP_LOW 0, 8, 1, 9, 2, 10, 3, 11
#define WS_ZIP_HIGH 4, 12, 5, 13, 6, 14, 7, 15
#else
#define WS_ZIP_LOW 0, 4, 1, 5
#define WS_ZIP_HIGH 2, 6, 3, 7
#endif

#ifdef __clang__
#define WS_SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define WS_SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (vi32){lanes})
#endif

// Swaps lane i of vector j with lane j of vector i.
WS_INLINE void vf32_transpose(vf32 square[LANES32]) {
    WS_UNROLL
    for (size_t width = 1; width < LANES32; width *= 2) {
        vf32 zipped[LANES32];
        WS_UNROLL
        for (size_t i = 0; i < LANES32 / 2; i++) {
            zipped[2 * i] = WS_SHUFFLE(square[i], square[i + LANES32 / 2], WS_ZIP_LOW);
            zipped[2 * i + 1] = WS_SHUFFLE(square[i], square[i + LANES32 / 2], WS_ZIP_HIGH);
        }
        WS_UNROLL
        for (size_t i = 0; i < LANES32; i++)
            square[i] = zipped[i];
    }
}
