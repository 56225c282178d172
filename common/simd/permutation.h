// Moves values between the lanes of a row, under the rules of simd.h. A row is 32 lanes, in as many
// vectors as that takes.
#pragma once

#include "common/simd/signed_bytes.h"

enum { ROW_LANES = 32 };

// Returns a vector whose byte i is byte i ^ distance of x. The distance is a constant power of two
// from 2 to half the vector's size.
WS_INLINE vu32 vu32_swap_neighbours(vu32 x, size_t distance_bytes) {
#if WS_X86_BYTES >= 32
    vsize8 bytes;
    for (size_t i = 0; i < WS_SIMD_BYTES; i++)
        bytes[i] = (uint8_t)((i ^ distance_bytes) % 16);
    if (distance_bytes < 16)
        return (vu32)WS_BYTES_OP(shuffle_epi8, , x, bytes);
#endif
#if WS_X86_BYTES == 64
    return (vu32)(distance_bytes == 16 ? _mm512_shuffle_i32x4((__m512i)x, (__m512i)x, 0xB1)
                                       : _mm512_shuffle_i32x4((__m512i)x, (__m512i)x, 0x4E));
#elif WS_X86_BYTES == 32
    return (vu32)_mm256_permute4x64_epi64((__m256i)x, 0x4E);
#else
    return distance_bytes == 2   ? x << 16 | x >> 16
           : distance_bytes == 4 ? (vu32){x[1], x[0], x[3], x[2]}
                                 : (vu32){x[2], x[3], x[0], x[1]};
#endif
}

// Sets lane i of the row `to` to lane sources[i] of another row. Each source must lie in the same
// aligned group of `group_lanes` as i, since a small group can be quicker.
WS_INLINE void vi16_permute_row(const vi16 *from, const vi16 *sources, size_t group_lanes,
                                vi16 *to) {
    (void)group_lanes;
#if WS_X86_BYTES == 64
    *to = (vi16)_mm512_permutexvar_epi16((__m512i)*sources, (__m512i)*from);
#elif WS_X86_BYTES == 32
    for (size_t v = 0; v < 2; v++) {
        const __m256i bytes = (__m256i)(sources[v] * 0x0202 + 0x0100);
        if (group_lanes <= 8) {
            to[v] = (vi16)_mm256_shuffle_epi8((__m256i)from[v], bytes);
            continue;
        }
        __m256i halves[2];
        for (size_t half = 0; half < 2; half++)
            halves[half] = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(_mm256_permute4x64_epi64((__m256i)from[half], 0x44), bytes),
                _mm256_shuffle_epi8(_mm256_permute4x64_epi64((__m256i)from[half], 0xEE), bytes),
                _mm256_slli_epi16(bytes, 3));
        to[v] = (vi16)_mm256_blendv_epi8(halves[0], halves[1], _mm256_slli_epi16(bytes, 2));
    }
#elif WS_X86_BYTES == 16
    int16_t lanes[ROW_LANES];
    memcpy(lanes, from, sizeof lanes);
#pragma GCC unroll 1
    for (size_t v = 0; v < ROW_LANES / LANES16; v++) {
        const vi16 at = sources[v];
        to[v] = (vi16){lanes[at[0]], lanes[at[1]], lanes[at[2]], lanes[at[3]],
                       lanes[at[4]], lanes[at[5]], lanes[at[6]], lanes[at[7]]};
    }
#else
    const uint8x16x4_t table = {
        {(uint8x16_t)from[0], (uint8x16_t)from[1], (uint8x16_t)from[2], (uint8x16_t)from[3]}};
    for (size_t v = 0; v < ROW_LANES / LANES16; v++)
        to[v] = (vi16)vqtbl4q_u8(table, (uint8x16_t)(sources[v] * 0x0202 + 0x0100));
#endif
}

// Does for 32-bit lanes what vi16_permute_row does.
WS_INLINE void vi32_permute_row(const vi32 *from, const vi32 *sources, size_t group_lanes,
                                vi32 *to) {
    (void)group_lanes;
#if WS_X86_BYTES == 64
    for (size_t v = 0; v < 2; v++)
        to[v] = (vi32)_mm512_permutex2var_epi32((__m512i)from[0], (__m512i)sources[v],
                                                (__m512i)from[1]);
#else
#if WS_X86_BYTES == 32
    if (group_lanes <= LANES32) {
        for (size_t v = 0; v < ROW_LANES / LANES32; v++)
            to[v] = (vi32)_mm256_permutevar8x32_epi32((__m256i)from[v], (__m256i)sources[v]);
        return;
    }
#endif
    int32_t lanes[ROW_LANES];
    memcpy(lanes, from, sizeof lanes);
#pragma GCC unroll 1
    for (size_t v = 0; v < ROW_LANES / LANES32; v++) {
        vi32 picked = {0};
        for (size_t i = 0; i < LANES32; i++)
            picked[i] = lanes[sources[v][i]];
        to[v] = picked;
    }
#endif
}

// Returns a mask whose bit i is the sign bit of lane i of a row.
WS_INLINE uint32_t vi16_row_sign_bits(const vi16 *row) {
#if WS_X86_BYTES == 64
    return _mm512_movepi16_mask((__m512i)*row);
#else
    uint32_t bits = 0;
    for (size_t v = 0; v < ROW_LANES / LANES16; v += 2)
        bits |= (uint32_t)vi8_sign_bits(vi8_narrow(row[v], row[v + 1])) << v * LANES16;
    return bits;
#endif
}
