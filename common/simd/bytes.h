// Vectors of bytes, under the rules of simd.h.
#pragma once

#include "common/simd/simd.h"

// A vector of bytes has at most 32 lanes, which is one batch of frames.
enum { LANES8 = WS_SIMD_BYTES == 16 ? 16 : 32 };
typedef uint8_t vu8 __attribute__((vector_size(LANES8)));
WS_DEFINE_LOAD_STORE(vu8)

// Returns the smaller value in each lane.
WS_INLINE vu8 vu8_min(vu8 a, vu8 b) {
#if WS_X86_BYTES >= 32
    return (vu8)_mm256_min_epu8((__m256i)a, (__m256i)b);
#elif WS_X86_BYTES == 16
    return (vu8)_mm_min_epu8((__m128i)a, (__m128i)b);
#else
    return vminq_u8(a, b);
#endif
}

// Returns a + b, or 255 where that is more.
WS_INLINE vu8 vu8_add_saturating(vu8 a, vu8 b) {
#if WS_X86_BYTES >= 32
    return (vu8)_mm256_adds_epu8((__m256i)a, (__m256i)b);
#elif WS_X86_BYTES == 16
    return (vu8)_mm_adds_epu8((__m128i)a, (__m128i)b);
#else
    return vqaddq_u8(a, b);
#endif
}

// Half as many 16-bit lanes, in a vector of the same size.
typedef int16_t vi16_half __attribute__((vector_size(LANES8)));
WS_DEFINE_LOAD_STORE(vi16_half)

// Returns the lanes of `low` and then those of `high`, clipped to the range 0 to 255.
WS_INLINE vu8 vu8_narrow(vi16_half low, vi16_half high) {
#if WS_X86_BYTES >= 32
    return (vu8)_mm256_permute4x64_epi64(_mm256_packus_epi16((__m256i)low, (__m256i)high), 0xD8);
#elif WS_X86_BYTES == 16
    return (vu8)_mm_packus_epi16((__m128i)low, (__m128i)high);
#else
    return vcombine_u8(vqmovun_s16(low), vqmovun_s16(high));
#endif
}

// Two byte vectors that go through the same operations. With AVX-512 they share a register.
#if WS_X86_BYTES == 64
typedef uint8_t vu8x2 __attribute__((vector_size(2 * LANES8)));

// Returns the pair of two vectors.
WS_INLINE vu8x2 vu8x2_of(vu8 first, vu8 second) {
    return (vu8x2)_mm512_inserti64x4(_mm512_castsi256_si512((__m256i)first), (__m256i)second, 1);
}

// Returns the first vector of a pair.
WS_INLINE vu8 vu8x2_first(vu8x2 pair) {
    return (vu8)_mm512_castsi512_si256((__m512i)pair);
}

// Returns the second vector of a pair.
WS_INLINE vu8 vu8x2_second(vu8x2 pair) {
    return (vu8)_mm512_extracti64x4_epi64((__m512i)pair, 1);
}

// Swaps the second vector of `a` with the first of `b`.
WS_INLINE void vu8x2_transpose(vu8x2 *a, vu8x2 *b) {
    const __m512i firsts = _mm512_shuffle_i32x4((__m512i)*a, (__m512i)*b, 0x44);
    *b = (vu8x2)_mm512_shuffle_i32x4((__m512i)*a, (__m512i)*b, 0xEE);
    *a = (vu8x2)firsts;
}

// Returns the smaller value in each lane of both vectors.
WS_INLINE vu8x2 vu8x2_min(vu8x2 a, vu8x2 b) {
    return (vu8x2)_mm512_min_epu8((__m512i)a, (__m512i)b);
}

// Returns a + b in both vectors, or 255 where that is more.
WS_INLINE vu8x2 vu8x2_add_saturating(vu8x2 a, vu8x2 b) {
    return (vu8x2)_mm512_adds_epu8((__m512i)a, (__m512i)b);
}

// Returns a - b in both vectors, modulo 256.
WS_INLINE vu8x2 vu8x2_subtract(vu8x2 a, vu8x2 b) {
    return a - b;
}

// Notes in `bits` where `a` equals `b`. Start with `bits` = 0, and call it for `turn` = 0 to 3 in
// order.
WS_INLINE vu8x2 vu8x2_collect_equal(vu8x2 bits, unsigned turn, vu8x2 a, vu8x2 b) {
    const vu64 masks = (vu64){1, 1, 1, 1, 2, 2, 2, 2} * (0x0101010101010101U << 2 * turn);
    return (vu8x2)_mm512_mask_add_epi8((__m512i)bits,
                                       _mm512_cmpeq_epi8_mask((__m512i)a, (__m512i)b),
                                       (__m512i)bits, (__m512i)masks);
}

// Returns the collected comparisons. Bits 2 * turn and 2 * turn + 1 of a lane say whether `a` and
// `b` were equal in that lane of their first and of their second vector.
WS_INLINE vu8 vu8x2_collected(vu8x2 bits) {
    return vu8x2_first(bits) | vu8x2_second(bits);
}
#else
typedef struct {
    vu8 first, second;
} vu8x2;

WS_INLINE vu8x2 vu8x2_of(vu8 first, vu8 second) {
    return (vu8x2){first, second};
}

WS_INLINE vu8 vu8x2_first(vu8x2 pair) {
    return pair.first;
}

WS_INLINE vu8 vu8x2_second(vu8x2 pair) {
    return pair.second;
}

WS_INLINE void vu8x2_transpose(vu8x2 *a, vu8x2 *b) {
    const vu8 second = a->second;
    a->second = b->first;
    b->first = second;
}

WS_INLINE vu8x2 vu8x2_min(vu8x2 a, vu8x2 b) {
    return (vu8x2){vu8_min(a.first, b.first), vu8_min(a.second, b.second)};
}

WS_INLINE vu8x2 vu8x2_add_saturating(vu8x2 a, vu8x2 b) {
    return (vu8x2){vu8_add_saturating(a.first, b.first), vu8_add_saturating(a.second, b.second)};
}

WS_INLINE vu8x2 vu8x2_subtract(vu8x2 a, vu8x2 b) {
    return (vu8x2){a.first - b.first, a.second - b.second};
}

// Shifts `bits` down, and sets the top bit where `a` equals `b`. A mean with 0 or 255, rounded up,
// does that in one instruction.
WS_INLINE vu8 vu8_shift_in_equal(vu8 bits, vu8 a, vu8 b) {
#if WS_X86_BYTES == 32
    return (vu8)_mm256_avg_epu8((__m256i)bits, (__m256i)(a == b));
#elif WS_X86_BYTES == 16
    return (vu8)_mm_avg_epu8((__m128i)bits, (__m128i)(a == b));
#else
    return vrhaddq_u8(bits, (vu8)(a == b));
#endif
}

WS_INLINE vu8x2 vu8x2_collect_equal(vu8x2 bits, unsigned turn, vu8x2 a, vu8x2 b) {
    (void)turn;
    bits.first = vu8_shift_in_equal(bits.first, a.first, b.first);
    bits.first = vu8_shift_in_equal(bits.first, a.second, b.second);
    return bits;
}

WS_INLINE vu8 vu8x2_collected(vu8x2 bits) {
    return bits.first;
}
#endif

// Loads a pair from two vectors in a row.
WS_INLINE vu8x2 vu8x2_load(const vu8 from[2]) {
#if WS_X86_BYTES == 64
    return (vu8x2)_mm512_loadu_si512(from);
#else
    return (vu8x2){from[0], from[1]};
#endif
}

// Stores a pair as two vectors in a row.
WS_INLINE void vu8x2_store(vu8 to[2], vu8x2 pair) {
#if WS_X86_BYTES == 64
    _mm512_storeu_si512(to, (__m512i)pair);
#else
    to[0] = pair.first;
    to[1] = pair.second;
#endif
}
