// Complex arithmetic for kernel sources, on SIMD vectors that hold LANES32 frames of a row. The
// functions named vector_* work on arrays of `length` rows, at least 1.
#pragma once

#include "common/simd/simd.h"
#include "waveform/mimo/rows.h"

// Loops over a row, with `at` as the first frame of each SIMD vector.
#define FOR_LANES(at) for (size_t at = 0; (at) < WS_BATCH; (at) += LANES32)

// Keeps a divisor from zero. A NaN's sign differs between processors, so none may arise.
static const float TINY = 1e-30F;

typedef struct {
    vf32 re, im;
} vc32;

// Loads the frames of a row from `at` on.
WS_INLINE vc32 vc32_load(const ws_complex_row_t *row, size_t at) {
    return (vc32){vf32_load(row->re + at), vf32_load(row->im + at)};
}

// Stores x as the frames of a row from `at` on.
WS_INLINE void vc32_store(ws_complex_row_t *row, size_t at, vc32 x) {
    vf32_store(row->re + at, x.re);
    vf32_store(row->im + at, x.im);
}

// Returns a + b.
WS_INLINE vc32 vc32_add(vc32 a, vc32 b) {
    return (vc32){a.re + b.re, a.im + b.im};
}

// Returns a - b.
WS_INLINE vc32 vc32_subtract(vc32 a, vc32 b) {
    return (vc32){a.re - b.re, a.im - b.im};
}

// Returns a times a real factor.
WS_INLINE vc32 vc32_scale(vc32 a, vf32 factor) {
    return (vc32){a.re * factor, a.im * factor};
}

// Returns a times b.
WS_INLINE vc32 vc32_times(vc32 a, vc32 b) {
    return (vc32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

// Returns a times the conjugate of b.
WS_INLINE vc32 vc32_times_conjugate(vc32 a, vc32 b) {
    return (vc32){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

// Returns the squared magnitude of a.
WS_INLINE vf32 vc32_power(vc32 a) {
    return a.re * a.re + a.im * a.im;
}

// Returns `if_set` in the lanes that the mask `by` selects, and `if_clear` in the others.
WS_INLINE vc32 vc32_select(vu32 by, vc32 if_set, vc32 if_clear) {
    return (vc32){vf32_select(by, if_set.re, if_clear.re), vf32_select(by, if_set.im, if_clear.im)};
}

// Returns the inner product <a, b>, in which b is conjugated.
WS_INLINE vc32 vector_dot(const ws_complex_row_t *a, const ws_complex_row_t *b, size_t length,
                          size_t at) {
    vc32 sum = vc32_times_conjugate(vc32_load(a, at), vc32_load(b, at));
    for (size_t i = 1; i < length; i++)
        sum = vc32_add(sum, vc32_times_conjugate(vc32_load(a + i, at), vc32_load(b + i, at)));
    return sum;
}

// Returns the squared norm of a.
WS_INLINE vf32 vector_power(const ws_complex_row_t *a, size_t length, size_t at) {
    vf32 sum = vc32_power(vc32_load(a, at));
    for (size_t i = 1; i < length; i++)
        sum += vc32_power(vc32_load(a + i, at));
    return sum;
}

// Writes `from` times a real factor to `to`, which may be the same array.
WS_INLINE void vector_scale(const ws_complex_row_t *from, vf32 factor, size_t length, size_t at,
                            ws_complex_row_t *to) {
    for (size_t i = 0; i < length; i++)
        vc32_store(to + i, at, vc32_scale(vc32_load(from + i, at), factor));
}

// Subtracts `factor` times `part` from `from`.
WS_INLINE void vector_remove(ws_complex_row_t *from, const ws_complex_row_t *part, vc32 factor,
                             size_t length, size_t at) {
    for (size_t i = 0; i < length; i++)
        vc32_store(
            from + i, at,
            vc32_subtract(vc32_load(from + i, at), vc32_times(vc32_load(part + i, at), factor)));
}
