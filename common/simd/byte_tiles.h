// Transposing rows of 16-bit lanes into columns of bytes, under the rules of simd.h.
#pragma once

#include "common/simd/signed_bytes.h"

enum { WS_TILE_ROWS = 16 };

// Clips each lane to the range -128 to 127, and writes lane l of row r to to[l * stride + r].
WS_INLINE void vi16_store_columns(const vi16 rows[WS_TILE_ROWS], int8_t *to, size_t stride) {
    // Each step works within blocks of 16 bytes, which hold eight lanes of the rows.
    enum { VECTORS = WS_TILE_ROWS / 2 };
    vi8 tile[VECTORS];
    WS_UNROLL
    for (size_t i = 0; i < VECTORS; i++)
#if WS_X86_BYTES
        tile[i] = (vi8)WS_BYTES_OP(packs_epi16, , rows[2 * i], rows[2 * i + 1]);
#else
        tile[i] = vi8_narrow(rows[2 * i], rows[2 * i + 1]);
#endif
    WS_UNROLL
    for (size_t width = 1; width < WS_TILE_ROWS; width *= 2) {
        vi8 zipped[VECTORS];
        WS_UNROLL
        for (size_t i = 0; i < VECTORS / 2; i++) {
            const vi8 a = tile[i], b = tile[i + VECTORS / 2];
            zipped[2 * i] = (vi8)WS_BYTES_OP(unpacklo_epi8, vzip1q_s8, a, b);
            zipped[2 * i + 1] = (vi8)WS_BYTES_OP(unpackhi_epi8, vzip2q_s8, a, b);
        }
        WS_UNROLL
        for (size_t i = 0; i < VECTORS; i++)
            tile[i] = zipped[i];
    }
    WS_UNROLL
    for (size_t lane = 0; lane < LANES16; lane++)
        memcpy(to + lane * stride, (const int8_t *)&tile[lane % VECTORS] + lane / VECTORS * 16, 16);
}
