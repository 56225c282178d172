// Vectors of signed bytes and of their magnitudes, under the rules of simd.h. Unlike those of
// bytes.h, they fill a whole register on every processor.
#pragma once

#include "common/simd/simd.h"

typedef int8_t vi8 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef uint8_t vsize8 __attribute__((vector_size(WS_SIMD_BYTES)));
WS_DEFINE_LOAD_STORE(vi8)

// What each instruction set calls an operation on two byte vectors.
#if WS_X86_BYTES == 64
#define WS_BYTES_OP(x86, arm, a, b) _mm512_##x86((__m512i)(a), (__m512i)(b))
#elif WS_X86_BYTES == 32
#define WS_BYTES_OP(x86, arm, a, b) _mm256_##x86((__m256i)(a), (__m256i)(b))
#elif WS_X86_BYTES == 16
#define WS_BYTES_OP(x86, arm, a, b) _mm_##x86((__m128i)(a), (__m128i)(b))
#else
#define WS_BYTES_OP(x86, arm, a, b) arm(a, b)
#endif

// Returns a + b, clipped to the range -128 to 127.
WS_INLINE vi8 vi8_add_saturating(vi8 a, vi8 b) {
    return (vi8)WS_BYTES_OP(adds_epi8, vqaddq_s8, a, b);
}

// Returns a - b, clipped to the range -128 to 127.
WS_INLINE vi8 vi8_subtract_saturating(vi8 a, vi8 b) {
    return (vi8)WS_BYTES_OP(subs_epi8, vqsubq_s8, a, b);
}

// Returns a - b, or 0 where that is negative.
WS_INLINE vsize8 vsize8_subtract_saturating(vsize8 a, vsize8 b) {
    return (vsize8)WS_BYTES_OP(subs_epu8, vqsubq_u8, a, b);
}

// Returns the smaller value in each lane.
WS_INLINE vsize8 vsize8_min(vsize8 a, vsize8 b) {
    return (vsize8)WS_BYTES_OP(min_epu8, vminq_u8, a, b);
}

// Returns the larger value in each lane.
WS_INLINE vsize8 vsize8_max(vsize8 a, vsize8 b) {
    return (vsize8)WS_BYTES_OP(max_epu8, vmaxq_u8, a, b);
}

// Returns the mean of a and b, rounded up.
WS_INLINE vsize8 vsize8_mean(vsize8 a, vsize8 b) {
    return (vsize8)WS_BYTES_OP(avg_epu8, vrhaddq_u8, a, b);
}

// Returns the magnitude of each lane, which is 128 for -128.
WS_INLINE vsize8 vi8_abs(vi8 x) {
#if WS_X86_BYTES == 64
    return (vsize8)_mm512_abs_epi8((__m512i)x);
#elif WS_X86_BYTES == 32
    return (vsize8)_mm256_abs_epi8((__m256i)x);
#elif WS_X86_BYTES == 16
    return vsize8_min((vsize8)x, -(vsize8)x);
#else
    return (vsize8)vabsq_s8(x);
#endif
}

// Returns a mask whose bit i is the sign bit of lane i.
WS_INLINE uint64_t vi8_sign_bits(vi8 x) {
#if WS_X86_BYTES == 64
    return _mm512_movepi8_mask((__m512i)x);
#elif WS_X86_BYTES == 32
    return (uint32_t)_mm256_movemask_epi8((__m256i)x);
#elif WS_X86_BYTES == 16
    return (uint32_t)_mm_movemask_epi8((__m128i)x);
#else
    const vsize8 bits =
        (vsize8)(x < 0) & (vsize8){1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
#endif
}

// Returns a vector with -1 in lane i where bit i is set, and 0 in the other lanes.
WS_INLINE vi8 vi8_of_bits(uint64_t bits) {
    vu64 words;
    for (size_t word = 0; word < LANES64; word++)
        words[word] = (bits >> 8 * word & 0xFF) * 0x0101010101010101U & 0x8040201008040201U;
    return (vi8)words != 0;
}

// Returns x, negated in the lanes where `by` is negative.
WS_INLINE vi8 vi8_flip(vi8 x, vi8 by) {
#if WS_X86_BYTES == 64
    return (vi8)_mm512_mask_sub_epi8((__m512i)x, vi8_sign_bits(by), _mm512_setzero_si512(),
                                     (__m512i)x);
#elif WS_X86_BYTES == 32
    return (vi8)_mm256_sign_epi8((__m256i)x, (__m256i)(by | 1));
#else
    const vsize8 mask = (vsize8)(by < 0);
    return (vi8)(((vsize8)x ^ mask) - mask);
#endif
}

// Returns `if_equal` in the lanes where a equals b, and `otherwise` in the rest.
WS_INLINE vi8 vi8_where_equal(vsize8 a, vsize8 b, vi8 if_equal, vi8 otherwise) {
#if WS_X86_BYTES == 64
    return (vi8)_mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask((__m512i)a, (__m512i)b),
                                       (__m512i)otherwise, (__m512i)if_equal);
#elif WS_X86_BYTES == 32
    return (vi8)_mm256_blendv_epi8((__m256i)otherwise, (__m256i)if_equal, (__m256i)(a == b));
#else
    return otherwise ^ ((otherwise ^ if_equal) & (vi8)(a == b));
#endif
}

// Returns x, halved in the lanes where `chosen` is -1. Halves round away from zero.
WS_INLINE vi8 vi8_halve(vi8 x, vi8 chosen) {
    // The unsigned mean with a byte's own sign extension is its half, and that with itself is
    // itself.
#if WS_X86_BYTES == 16
    const vi8 other = (x & ~chosen) | ((x < 0) & chosen);
#else
    const vi8 at_most = (vi8)WS_BYTES_OP(min_epi8, vminq_s8, x, ~chosen & INT8_MAX);
    const vi8 other = (vi8)WS_BYTES_OP(max_epi8, vmaxq_s8, at_most, chosen | INT8_MIN);
#endif
    return (vi8)vsize8_mean((vsize8)x, (vsize8)other);
}

// Returns half of each lane, which must be below 2^14 in magnitude. Halves round away from zero.
WS_INLINE vi16 vi16_halve(vi16 x) {
#if WS_X86_BYTES == 16
    return (x + (x >> 15) + 1) >> 1;
#else
    // A rounded product with just over 1/2.
    return (vi16)WS_BYTES_OP(mulhrs_epi16, vqrdmulhq_s16, x, (int16_t)(1 << 14 | 1) + (vi16){0});
#endif
}

// Returns the lanes of `low` and then those of `high`, clipped to the range -128 to 127.
WS_INLINE vi8 vi8_narrow(vi16 low, vi16 high) {
#if WS_X86_BYTES == 64
    return (vi8)_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                         _mm512_packs_epi16((__m512i)low, (__m512i)high));
#elif WS_X86_BYTES == 32
    return (vi8)_mm256_permute4x64_epi64(_mm256_packs_epi16((__m256i)low, (__m256i)high), 0xD8);
#elif WS_X86_BYTES == 16
    return (vi8)_mm_packs_epi16((__m128i)low, (__m128i)high);
#else
    return vcombine_s8(vqmovn_s16(low), vqmovn_s16(high));
#endif
}

// SSE2 has no instruction for a table look-up.
#define WS_HAS_VI8_PICK (WS_X86_BYTES != 16)
#if WS_HAS_VI8_PICK
// Returns a vector whose lane i is table[indices[i]], or 0 where the index is -1.
WS_INLINE vi8 vi8_pick(const int8_t table[32], vi8 indices) {
#if WS_X86_BYTES == 0
    return vqtbl2q_s8((int8x16x2_t){{vld1q_s8(table), vld1q_s8(table + 16)}}, (vsize8)indices);
#else
    const __m128i *halves = (const __m128i *)table;
#if WS_X86_BYTES == 64
    const __m512i low = _mm512_broadcast_i32x4(_mm_loadu_si128(halves));
    const __m512i high = _mm512_broadcast_i32x4(_mm_loadu_si128(halves + 1));
#else
    const __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves));
    const __m256i high = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves + 1));
#endif
    return (vi8)WS_BYTES_OP(shuffle_epi8, , low, indices | (indices > 15)) |
           (vi8)WS_BYTES_OP(shuffle_epi8, , high, indices - 16);
#endif
}
#endif
