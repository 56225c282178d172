// Vectors of signed bytes, under the rules of simd.h.
#pragma once

#include "common/simd/bytes.h"

typedef int8_t vi8 __attribute__((vector_size(LANES8)));
WS_DEFINE_LOAD_STORE(vi8)

// What each instruction set calls an operation on two byte vectors.
#if WS_X86_BYTES >= 32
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
WS_INLINE vu8 vu8_subtract_saturating(vu8 a, vu8 b) {
    return (vu8)WS_BYTES_OP(subs_epu8, vqsubq_u8, a, b);
}

// Returns the larger value in each lane.
WS_INLINE vu8 vu8_max(vu8 a, vu8 b) {
    return (vu8)WS_BYTES_OP(max_epu8, vmaxq_u8, a, b);
}

// Returns the mean of a and b, rounded up.
WS_INLINE vu8 vu8_mean(vu8 a, vu8 b) {
    return (vu8)WS_BYTES_OP(avg_epu8, vrhaddq_u8, a, b);
}

// Returns the magnitude of each lane, which is 128 for -128.
WS_INLINE vu8 vi8_abs(vi8 x) {
#if WS_X86_BYTES >= 32
    return (vu8)_mm256_abs_epi8((__m256i)x);
#elif WS_X86_BYTES == 16
    return vu8_min((vu8)x, -(vu8)x);
#else
    return (vu8)vabsq_s8(x);
#endif
}

// Returns x, negated in the lanes where `by` is negative.
WS_INLINE vi8 vi8_flip(vi8 x, vi8 by) {
#if WS_X86_BYTES >= 32
    return (vi8)_mm256_sign_epi8((__m256i)x, (__m256i)(by | 1));
#else
    const vu8 mask = (vu8)(by < 0);
    return (vi8)(((vu8)x ^ mask) - mask);
#endif
}

// Returns a mask whose bit i is the sign bit of lane i.
WS_INLINE uint32_t vi8_sign_bits(vi8 x) {
#if WS_X86_BYTES >= 32
    return (uint32_t)_mm256_movemask_epi8((__m256i)x);
#elif WS_X86_BYTES == 16
    return (uint32_t)_mm_movemask_epi8((__m128i)x);
#else
    const vu8 bits = (vu8)(x < 0) & (vu8){1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
#endif
}

// Returns the lanes of `low` and then those of `high`, clipped to the range -128 to 127.
WS_INLINE vi8 vi8_narrow(vi16_half low, vi16_half high) {
#if WS_X86_BYTES >= 32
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
#if WS_X86_BYTES >= 32
    const __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    const __m256i high = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table + 1));
    return (vi8)_mm256_shuffle_epi8(low, (__m256i)(indices | (indices > 15))) |
           (vi8)_mm256_shuffle_epi8(high, (__m256i)(indices - 16));
#else
    return vqtbl2q_s8((int8x16x2_t){{vld1q_s8(table), vld1q_s8(table + 16)}}, (vu8)indices);
#endif
}
#endif
