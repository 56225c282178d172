// Vectors of the native width, for kernel sources only. All the project's intrinsics are in this
// folder. Each operation gives the same bits in a lane on every processor. A kernel keeps its
// results independent of the width by working on a fixed number of logical lanes, in as many
// vectors as that takes.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

// WS_SIMD_BYTES and WS_SIMD_NAME come from the build, so a user's -march flag cannot change them.
#define WS_PASTE_(a, b) a##_##b
#define WS_PASTE(a, b) WS_PASTE_(a, b)
#define WS_DEFINE_KERNELS(name) const name##_t WS_PASTE(name, WS_SIMD_NAME)

#if defined(__x86_64__)
#ifndef SIMDE_ENABLE_NATIVE_ALIASES
#include <immintrin.h>
#endif
#define WS_X86_BYTES WS_SIMD_BYTES
#elif defined(__aarch64__)
#include <arm_neon.h>
#define WS_X86_BYTES 0
#else
#error "wavesweep runs on x86-64 and aarch64"
#endif

#define WS_INLINE static inline __attribute__((always_inline))
// gcc warns when a sanitizer's check keeps it from unrolling, and is slow to unroll an emulation.
#if defined(WS_SANITIZED) || defined(SIMDE_ENABLE_NATIVE_ALIASES)
#define WS_UNROLL
#else
#define WS_UNROLL _Pragma("GCC unroll 32")
#endif

typedef float vf32 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef int16_t vi16 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef int32_t vi32 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef uint32_t vu32 __attribute__((vector_size(WS_SIMD_BYTES)));
typedef uint64_t vu64 __attribute__((vector_size(WS_SIMD_BYTES)));

enum { LANES16 = WS_SIMD_BYTES / 2, LANES32 = WS_SIMD_BYTES / 4, LANES64 = WS_SIMD_BYTES / 8 };

#define SIGN_BIT 0x80000000U

// Defines VECTOR_load and VECTOR_store, which read and write a vector at any alignment.
#define WS_DEFINE_LOAD_STORE(vector)                                                               \
    WS_INLINE vector vector##_load(const void *from) {                                             \
        vector value;                                                                              \
        memcpy(&value, from, sizeof value);                                                        \
        return value;                                                                              \
    }                                                                                              \
    WS_INLINE void vector##_store(void *to, vector value) {                                        \
        memcpy(to, &value, sizeof value);                                                          \
    }
WS_DEFINE_LOAD_STORE(vf32)
WS_DEFINE_LOAD_STORE(vi16)
WS_DEFINE_LOAD_STORE(vu32)
WS_DEFINE_LOAD_STORE(vu64)

// Returns a vector with `value` in every lane.
WS_INLINE vf32 vf32_splat(float value) {
    return value - (vf32){0};
}

// Returns the magnitude of each lane.
WS_INLINE vf32 vf32_abs(vf32 x) {
    return (vf32)((vu32)x & ~SIGN_BIT);
}

// Returns x, negated in the lanes where the sign bit of `by` is set.
WS_INLINE vf32 vf32_flip(vf32 x, vu32 by) {
    return (vf32)((vu32)x ^ (by & SIGN_BIT));
}

// Returns `if_set` in the lanes where the sign bit of `by` is set, and `if_clear` in the others.
WS_INLINE vf32 vf32_select(vu32 by, vf32 if_set, vf32 if_clear) {
#if WS_X86_BYTES == 64
    return _mm512_mask_blend_ps(_mm512_movepi32_mask((__m512i)by), if_clear, if_set);
#elif WS_X86_BYTES == 32
    return _mm256_blendv_ps(if_clear, if_set, (__m256)by);
#else
    const vi32 mask = (vi32)by >> 31;
    return (vf32)((mask & (vi32)if_set) | (~mask & (vi32)if_clear));
#endif
}

// Returns exactly `a < b ? a : b` in each lane, for signed zeros too.
WS_INLINE vf32 vf32_min(vf32 a, vf32 b) {
#if WS_X86_BYTES == 64
    return _mm512_min_ps(a, b);
#elif WS_X86_BYTES == 32
    return _mm256_min_ps(a, b);
#elif WS_X86_BYTES == 16
    return _mm_min_ps(a, b);
#else
    return vbslq_f32(vcltq_f32(a, b), a, b);
#endif
}

// Returns exactly `a > b ? a : b` in each lane, for signed zeros too.
WS_INLINE vf32 vf32_max(vf32 a, vf32 b) {
#if WS_X86_BYTES == 64
    return _mm512_max_ps(a, b);
#elif WS_X86_BYTES == 32
    return _mm256_max_ps(a, b);
#elif WS_X86_BYTES == 16
    return _mm_max_ps(a, b);
#else
    return vbslq_f32(vcgtq_f32(a, b), a, b);
#endif
}

// Returns the least of the lanes, none of which may be NaN or a negative zero.
WS_INLINE float vf32_least_lane(vf32 x) {
#if WS_X86_BYTES == 64
    x = vf32_min(x, (vf32)_mm512_shuffle_i32x4((__m512i)x, (__m512i)x, 0x4E));
    x = vf32_min(x, (vf32)_mm512_shuffle_i32x4((__m512i)x, (__m512i)x, 0xB1));
#elif WS_X86_BYTES == 32
    x = vf32_min(x, _mm256_permute2f128_ps(x, x, 1));
#endif
    const float low = x[0] < x[1] ? x[0] : x[1], high = x[2] < x[3] ? x[2] : x[3];
    return low < high ? low : high;
}

// Returns the smaller value in each lane.
WS_INLINE vi32 vi32_min(vi32 a, vi32 b) {
#if WS_X86_BYTES == 64
    return (vi32)_mm512_min_epi32((__m512i)a, (__m512i)b);
#elif WS_X86_BYTES == 32
    return (vi32)_mm256_min_epi32((__m256i)a, (__m256i)b);
#elif WS_X86_BYTES == 16
    return b ^ ((a ^ b) & (a < b));
#else
    return vminq_s32(a, b);
#endif
}

// Returns the larger value in each lane.
WS_INLINE vi32 vi32_max(vi32 a, vi32 b) {
#if WS_X86_BYTES == 64
    return (vi32)_mm512_max_epi32((__m512i)a, (__m512i)b);
#elif WS_X86_BYTES == 32
    return (vi32)_mm256_max_epi32((__m256i)a, (__m256i)b);
#elif WS_X86_BYTES == 16
    return b ^ ((a ^ b) & (a > b));
#else
    return vmaxq_s32(a, b);
#endif
}

// Returns the correctly rounded square root of each lane.
WS_INLINE vf32 vf32_sqrt(vf32 x) {
#if WS_X86_BYTES == 64
    return _mm512_sqrt_ps(x);
#elif WS_X86_BYTES == 32
    return _mm256_sqrt_ps(x);
#elif WS_X86_BYTES == 16
    return _mm_sqrt_ps(x);
#else
    return vsqrtq_f32(x);
#endif
}

// Returns a mask whose bit i is the sign bit of lane i.
WS_INLINE uint32_t vu32_sign_bits(vu32 x) {
#if WS_X86_BYTES == 64
    return _mm512_movepi32_mask((__m512i)x);
#elif WS_X86_BYTES == 32
    return (uint32_t)_mm256_movemask_ps((__m256)x);
#elif WS_X86_BYTES == 16
    return (uint32_t)_mm_movemask_ps((__m128)x);
#else
    return vaddvq_u32((vu32)((vi32)x >> 31) & (vu32){1, 2, 4, 8});
#endif
}

// Returns x, negated in lane i where bit `first_bit + i` of `bits` is set.
WS_INLINE vf32 vf32_flip_by_bits(vf32 x, uint32_t bits, unsigned first_bit) {
#if WS_X86_BYTES == 64
    return _mm512_mask_xor_ps(x, (__mmask16)(bits >> first_bit), x, vf32_splat(-0.0F));
#elif WS_X86_BYTES == 32
    return vf32_flip(x, (bits + (vu32){0}) << ((vu32){31, 30, 29, 28, 27, 26, 25, 24} - first_bit));
#else
    const vu32 lane_bit = (vu32){1, 2, 4, 8} << first_bit;
    return vf32_flip(x, (vu32)((bits & lane_bit) == lane_bit));
#endif
}

// Adds one to lane i where bit i of `bits` is set.
WS_INLINE vi16 vi16_count_bits(vi16 counts, uint32_t bits) {
#if WS_X86_BYTES == 64
    return (vi16)_mm512_mask_sub_epi16((__m512i)counts, bits, (__m512i)counts,
                                       _mm512_set1_epi16(-1));
#else
#if WS_X86_BYTES == 32
    const vi16 lane_bit = {1,   2,   4,    8,    16,   32,   64,    128,
                           256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
#else
    const vi16 lane_bit = {1, 2, 4, 8, 16, 32, 64, 128};
#endif
    return counts - (((int16_t)bits & lane_bit) == lane_bit);
#endif
}

// Returns the lanes of `low` and then those of `high`, which must all fit in 16 bits.
WS_INLINE vi16 vi16_narrow(vi32 low, vi32 high) {
#if WS_X86_BYTES == 64
    return (vi16)_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                          _mm512_packs_epi32((__m512i)low, (__m512i)high));
#elif WS_X86_BYTES == 32
    return (vi16)_mm256_permute4x64_epi64(_mm256_packs_epi32((__m256i)low, (__m256i)high), 0xD8);
#elif WS_X86_BYTES == 16
    return (vi16)_mm_packs_epi32((__m128i)low, (__m128i)high);
#else
    return vcombine_s16(vmovn_s32(low), vmovn_s32(high));
#endif
}

// Loads one byte into each lane, from any alignment.
WS_INLINE vu32 vu32_load_bytes(const uint8_t *from) {
#if WS_X86_BYTES == 64
    return (vu32)_mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)from));
#elif WS_X86_BYTES == 32
    return (vu32)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)from));
#else
    uint32_t bytes = 0;
    memcpy(&bytes, from, sizeof bytes);
#if WS_X86_BYTES == 16
    const __m128i zero = _mm_setzero_si128();
    return (vu32)_mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_cvtsi32_si128((int)bytes), zero), zero);
#else
    return vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(bytes))));
#endif
#endif
}
