#include "waveform/ofdm/fft_kernels.h"

#include "common/simd/transpose.h"
#include "waveform/mimo/planes_simd.h"

enum { MAX_RADIX = 8 };

WS_INLINE size_t wrapped(size_t index, size_t size) {
    return index < size ? index : index - size;
}

static void load(const ws_fft_signals_t *signals, bool swaps, size_t size, ws_fft_row_t *rows) {
    const size_t count = signals->count, first = signals->first, length = signals->length;
    for (size_t at = 0; at < length; at += LANES32)
        for (size_t part = 0; part < 2; part++)
            for (size_t lane = 0; lane < WS_PLANE_LANES; lane += LANES32) {
                float *const *from = part == swaps ? signals->re : signals->im;
                vf32 square[LANES32];
                WS_UNROLL
                for (size_t i = 0; i < LANES32; i++)
                    square[i] = lane + i < count ? vf32_load(from[lane + i] + at) : (vf32){0};
                vf32_transpose(square);
                WS_UNROLL
                for (size_t i = 0; i < LANES32; i++)
                    if (at + i < length)
                        vf32_store(rows[wrapped(first + at + i, size)].parts[part] + lane,
                                   square[i]);
            }
    for (size_t at = length; at < size; at++)
        for (size_t lane = 0; lane < WS_PLANE_LANES; lane += LANES32)
            for (size_t part = 0; part < 2; part++)
                vf32_store(rows[wrapped(first + at, size)].parts[part] + lane, (vf32){0});
}

static void store(const ws_fft_row_t *rows, size_t size, float scale, bool swaps,
                  const ws_fft_signals_t *signals) {
    const size_t count = signals->count, first = signals->first, length = signals->length;
    FOR_VALUES (at, length)
        for (size_t part = 0; part < 2; part++)
            for (size_t lane = 0; lane < count; lane += LANES32) {
                float *const *to = part == swaps ? signals->re : signals->im;
                vf32 square[LANES32];
                WS_UNROLL
                for (size_t i = 0; i < LANES32; i++)
                    square[i] =
                        at + i < length
                            ? vf32_load(rows[wrapped(first + at + i, size)].parts[part] + lane)
                            : (vf32){0};
                vf32_transpose(square);
                WS_UNROLL
                for (size_t i = 0; i < LANES32; i++)
                    if (lane + i < count)
                        vf32_store(to[lane + i] + at, square[i] * scale);
            }
}

WS_INLINE vc32 times_minus_j(vc32 x) {
    return (vc32){x.im, -x.re};
}

WS_INLINE vc32 scaled(vc32 x, float factor) {
    return vc32_scale(x, vf32_splat(factor));
}

WS_INLINE void sum_and_difference(vc32 a, vc32 b, vc32 *sum, vc32 *difference) {
    *sum = vc32_add(a, b);
    *difference = vc32_subtract(a, b);
}

WS_INLINE void transform_3(vc32 *x) {
    vc32 sum, difference;
    sum_and_difference(x[1], x[2], &sum, &difference);
    sum_and_difference(vc32_subtract(x[0], scaled(sum, 0.5F)),
                       times_minus_j(scaled(difference, 0.866025404F)), &x[1], &x[2]);
    x[0] = vc32_add(x[0], sum);
}

WS_INLINE void transform_4(vc32 *x) {
    vc32 even_sum, even_difference, odd_sum, odd_difference;
    sum_and_difference(x[0], x[2], &even_sum, &even_difference);
    sum_and_difference(x[1], x[3], &odd_sum, &odd_difference);
    sum_and_difference(even_sum, odd_sum, &x[0], &x[2]);
    sum_and_difference(even_difference, times_minus_j(odd_difference), &x[1], &x[3]);
}

WS_INLINE vc32 mix(vc32 a, float a_weight, vc32 b, float b_weight) {
    return vc32_add(scaled(a, a_weight), scaled(b, b_weight));
}

WS_INLINE void transform_5(vc32 *x) {
    const float cos_1 = 0.309016994F, cos_2 = -0.809016994F;
    const float sin_1 = 0.951056516F, sin_2 = 0.587785252F;
    vc32 sums[2], differences[2];
    sum_and_difference(x[1], x[4], &sums[0], &differences[0]);
    sum_and_difference(x[2], x[3], &sums[1], &differences[1]);
    sum_and_difference(vc32_add(x[0], mix(sums[0], cos_1, sums[1], cos_2)),
                       times_minus_j(mix(differences[0], sin_1, differences[1], sin_2)), &x[1],
                       &x[4]);
    sum_and_difference(vc32_add(x[0], mix(sums[0], cos_2, sums[1], cos_1)),
                       times_minus_j(mix(differences[0], sin_2, differences[1], -sin_1)), &x[2],
                       &x[3]);
    x[0] = vc32_add(x[0], vc32_add(sums[0], sums[1]));
}

WS_INLINE void transform_8(vc32 *x) {
    vc32 even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
    transform_4(even);
    transform_4(odd);
    odd[1] = scaled(vc32_add(odd[1], times_minus_j(odd[1])), 0.707106781F);
    odd[2] = times_minus_j(odd[2]);
    odd[3] = scaled(vc32_subtract(times_minus_j(odd[3]), odd[3]), 0.707106781F);
    WS_UNROLL
    for (size_t i = 0; i < 4; i++)
        sum_and_difference(even[i], odd[i], &x[i], &x[i + 4]);
}

WS_INLINE void transform(size_t radix, vc32 *x) {
    if (radix == 2)
        sum_and_difference(x[0], x[1], &x[0], &x[1]);
    else if (radix == 3)
        transform_3(x);
    else if (radix == 4)
        transform_4(x);
    else if (radix == 5)
        transform_5(x);
    else
        transform_8(x);
}

WS_INLINE void pass_of_radix(size_t radix, ws_fft_pass_t pass, const ws_fft_row_t *from,
                             ws_fft_row_t *to) {
    const size_t part = pass.size / radix;
    for (size_t first = 0; first < part; first += pass.stride)
        for (size_t q = 0; q < pass.stride; q++)
            for (size_t lane = 0; lane < WS_PLANE_LANES; lane += LANES32) {
                vc32 x[MAX_RADIX];
                WS_UNROLL
                for (size_t k = 0; k < radix; k++) {
                    const ws_fft_row_t *row = &from[first + q + k * part];
                    x[k] = (vc32){vf32_load(row->parts[0] + lane), vf32_load(row->parts[1] + lane)};
                }
                transform(radix, x);
                WS_UNROLL
                for (size_t k = 0; k < radix; k++) {
                    ws_fft_row_t *row = &to[radix * first + q + k * pass.stride];
                    if (k > 0 && first > 0)
                        x[k] = vc32_times(x[k], vc32_splat(pass.twiddles[k * first]));
                    vf32_store(row->parts[0] + lane, x[k].re);
                    vf32_store(row->parts[1] + lane, x[k].im);
                }
            }
}

static void run_pass(const ws_fft_pass_t *pass, const ws_fft_row_t *from, ws_fft_row_t *to) {
    if (pass->radix == 2)
        pass_of_radix(2, *pass, from, to);
    else if (pass->radix == 3)
        pass_of_radix(3, *pass, from, to);
    else if (pass->radix == 4)
        pass_of_radix(4, *pass, from, to);
    else if (pass->radix == 5)
        pass_of_radix(5, *pass, from, to);
    else
        pass_of_radix(8, *pass, from, to);
}

WS_DEFINE_KERNELS(ws_fft_kernels) = {load, run_pass, store};
