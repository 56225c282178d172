#include "waveform/mimo/plane_algebra.h"

#include "common/simd/math.h"
#include "waveform/mimo/planes_simd.h"

// Works on `width` vectors at once, which share the weights.
WS_INLINE void combine_vectors(size_t width, const ws_weights_t *weights, size_t sum,
                               ws_planes_t terms, size_t at, ws_planes_t sums) {
    vc32 totals[2] = {0};
    for (size_t term = 0, i = sum * weights->sum_stride; term < weights->terms;
         term++, i += weights->term_stride) {
        const vc32 weight = vc32_splat((ws_complex_t){weights->re[i], weights->im[i]});
        WS_UNROLL
        for (size_t v = 0; v < width; v++)
            totals[v] =
                vc32_add(totals[v], vc32_times(plane_load(terms, term, at + v * LANES32), weight));
    }
    WS_UNROLL
    for (size_t v = 0; v < width; v++)
        plane_store(sums, sum, at + v * LANES32, totals[v]);
}

static void combine(const ws_weights_t *weights, ws_planes_t terms, size_t length,
                    ws_planes_t sums) {
    const ws_weights_t own = *weights; // which the stores cannot alias
    const size_t end = WS_DIVIDE_UP(length, WS_PLANE_LANES) * WS_PLANE_LANES;
    const size_t pair = 2 * (size_t)LANES32;
    for (size_t sum = 0; sum < own.sums; sum++) {
        size_t at = 0;
        for (; at + pair <= end; at += pair)
            combine_vectors(2, &own, sum, terms, at, sums);
        if (at < end)
            combine_vectors(1, &own, sum, terms, at, sums);
    }
}

WS_INLINE void blend_terms(size_t count, const float *restrict weights, ws_planes_t matrices,
                           ws_plane_shape_t shape, ws_planes_t sum) {
    const size_t planes = shape.rows * shape.columns;
    for (size_t plane = 0; plane < planes; plane++)
        FOR_VALUES (at, shape.length) {
            vc32 total = vc32_scale(plane_load(matrices, plane, at), vf32_splat(weights[0]));
            for (size_t i = 1; i < count; i++)
                total = vc32_add(total, vc32_scale(plane_load(matrices, i * planes + plane, at),
                                                   vf32_splat(weights[i])));
            plane_store(sum, plane, at, total);
        }
}

static void blend(const float *weights, size_t count, ws_planes_t matrices, ws_plane_shape_t shape,
                  ws_planes_t sum) {
    if (count == 2)
        blend_terms(2, weights, matrices, shape, sum);
    else if (count == 3)
        blend_terms(3, weights, matrices, shape, sum);
    else
        blend_terms(count, weights, matrices, shape, sum);
}

WS_INLINE void multiply_columns(size_t columns, ws_planes_t matrix, ws_plane_shape_t shape,
                                ws_planes_t vector, bool adds, ws_planes_t product) {
    for (size_t row = 0; row < shape.rows; row++)
        FOR_VALUES (at, shape.length) {
            vc32 total = vc32_times(plane_load(matrix, row, at), plane_load(vector, 0, at));
            WS_UNROLL
            for (size_t c = 1; c < columns; c++)
                total = vc32_add(total, vc32_times(plane_load(matrix, c * shape.rows + row, at),
                                                   plane_load(vector, c, at)));
            plane_store(product, row, at,
                        adds ? vc32_add(total, plane_load(product, row, at)) : total);
        }
}

static void multiply(ws_planes_t matrix, ws_plane_shape_t shape, ws_planes_t vector, bool adds,
                     ws_planes_t product) {
    WITH_CONSTANT_LAYERS(multiply_columns, shape.columns, matrix, shape, vector, adds, product);
}

static void divide_out(ws_planes_t from, size_t count, ws_planes_t reference, size_t length,
                       ws_planes_t to) {
    for (size_t i = 0; i < count; i++)
        FOR_VALUES (at, length)
            plane_store(
                to, i, at,
                vc32_times_conjugate(plane_load(from, i, at), plane_load(reference, 0, at)));
}

static void scale(ws_planes_t planes, size_t count, size_t length, ws_complex_t factor) {
    for (size_t i = 0; i < count; i++)
        FOR_VALUES (at, length)
            plane_store(planes, i, at, vc32_times(plane_load(planes, i, at), vc32_splat(factor)));
}

static void butterfly(ws_planes_t a, ws_planes_t b, size_t count, size_t length) {
    for (size_t i = 0; i < count; i++)
        FOR_VALUES (at, length) {
            const vc32 first = plane_load(a, i, at), second = plane_load(b, i, at);
            plane_store(a, i, at, vc32_add(first, second));
            plane_store(b, i, at, vc32_subtract(first, second));
        }
}

static ws_comparison_t compare(ws_planes_t a, ws_planes_t b, size_t count, size_t length) {
    enum { SUMS = 5 };
    float lanes[SUMS][WS_PLANE_LANES];
    for (size_t lane = 0; lane < WS_PLANE_LANES; lane += LANES32) {
        vf32 sums[SUMS] = {{0}};
        for (size_t i = 0; i < count; i++)
            for (size_t first = 0; first < length; first += WS_PLANE_LANES) {
                const vc32 x = plane_load(a, i, first + lane), y = plane_load(b, i, first + lane);
                const vc32 product = vc32_times_conjugate(x, y);
                sums[0] += vc32_power(x);
                sums[1] += vc32_power(y);
                sums[2] += vc32_power(vc32_subtract(x, y));
                sums[3] += product.re;
                sums[4] += product.im;
            }
        WS_UNROLL
        for (size_t i = 0; i < SUMS; i++)
            vf32_store(lanes[i] + lane, sums[i]);
    }
    return (ws_comparison_t){sum_of_lanes(lanes[0]),
                             sum_of_lanes(lanes[1]),
                             sum_of_lanes(lanes[2]),
                             {sum_of_lanes(lanes[3]), sum_of_lanes(lanes[4])}};
}

static void add_covariance(ws_planes_t matrix, ws_plane_shape_t shape, ws_planes_t triangle) {
    for (size_t i = 0; i < shape.rows; i++)
        for (size_t j = 0; j <= i; j++)
            FOR_VALUES (at, shape.length) {
                vc32 sum = plane_load(triangle, ws_triangle_at(i, j), at);
                for (size_t first = 0; first < shape.columns * shape.rows; first += shape.rows)
                    sum = vc32_add(sum, vc32_times_conjugate(plane_load(matrix, first + i, at),
                                                             plane_load(matrix, first + j, at)));
                plane_store(triangle, ws_triangle_at(i, j), at, sum);
            }
}

// A pivot is kept above the rounding error of its diagonal entry.
static void factorise(ws_planes_t triangle, size_t rows, size_t length) {
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j <= i; j++)
            FOR_VALUES (at, length) {
                const vc32 entry = plane_load(triangle, ws_triangle_at(i, j), at);
                vc32 rest = entry;
                for (size_t k = 0; k < j; k++)
                    rest = vc32_subtract(
                        rest, vc32_times_conjugate(plane_load(triangle, ws_triangle_at(i, k), at),
                                                   plane_load(triangle, ws_triangle_at(j, k), at)));
                if (j < i)
                    rest = vc32_scale(rest, plane_load(triangle, ws_triangle_at(j, j), at).re);
                else
                    rest =
                        (vc32){.re = 1 / vf32_sqrt(vf32_max(rest.re, entry.re * 1e-5F) + 1e-12F)};
                plane_store(triangle, ws_triangle_at(i, j), at, rest);
            }
}

static void whiten(ws_planes_t factor, ws_planes_t matrix, ws_plane_shape_t shape) {
    for (size_t first = 0; first < shape.columns * shape.rows; first += shape.rows)
        for (size_t i = 0; i < shape.rows; i++)
            FOR_VALUES (at, shape.length) {
                vc32 rest = plane_load(matrix, first + i, at);
                for (size_t k = 0; k < i; k++)
                    rest =
                        vc32_subtract(rest, vc32_times(plane_load(factor, ws_triangle_at(i, k), at),
                                                       plane_load(matrix, first + k, at)));
                plane_store(matrix, first + i, at,
                            vc32_scale(rest, plane_load(factor, ws_triangle_at(i, i), at).re));
            }
}

static float angle_turns(ws_complex_t value) {
    return vf32_angle_turns(vf32_splat(value.re), vf32_splat(value.im))[0];
}

WS_DEFINE_KERNELS(ws_plane_kernels) = {combine,   blend,     multiply,   divide_out,
                                       scale,     butterfly, compare,    add_covariance,
                                       factorise, whiten,    angle_turns};
