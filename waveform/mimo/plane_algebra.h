// Linear algebra along planes: every subcarrier has its own small matrix.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/planes.h"

// Complex weights: that of term t in sum s is at s * sum_stride + t * term_stride.
typedef struct {
    const float *re, *im;
    size_t sums, terms, sum_stride, term_stride;
} ws_weights_t;

// Sums over two sets of planes, a and b.
typedef struct {
    float a_power, b_power, difference_power;
    ws_complex_t product; // a times the conjugate of b
} ws_comparison_t;

// Returns the plane of entry (i, j), with j <= i, of a lower triangle.
static inline size_t ws_triangle_at(size_t i, size_t j) {
    return i * (i + 1) / 2 + j;
}

// Returns the planes of a lower triangle with so many rows.
static inline size_t ws_triangle_planes(size_t rows) {
    return ws_triangle_at(rows, 0);
}

typedef struct {
    // Writes weighted sums of the planes `terms`, one after the other.
    void (*combine)(const ws_weights_t *weights, ws_planes_t terms, size_t length,
                    ws_planes_t sums);

    // Writes the sum of matrices that follow each other, with these real weights.
    void (*blend)(const float *weights, size_t count, ws_planes_t matrices, ws_plane_shape_t shape,
                  ws_planes_t sum);

    // Writes the product of a matrix of at most WS_MAX_LAYERS columns and a vector, or adds it.
    void (*multiply)(ws_planes_t matrix, ws_plane_shape_t shape, ws_planes_t vector, bool adds,
                     ws_planes_t product);

    // Writes `count` planes times the conjugate of the one plane `reference`.
    void (*divide_out)(ws_planes_t from, size_t count, ws_planes_t reference, size_t length,
                       ws_planes_t to);

    // Multiplies `count` planes by a factor.
    void (*scale)(ws_planes_t planes, size_t count, size_t length, ws_complex_t factor);

    // Replaces `count` pairs of planes by their sums and their differences.
    void (*butterfly)(ws_planes_t a, ws_planes_t b, size_t count, size_t length);

    // Compares `count` pairs of planes, whose padding must be zero.
    ws_comparison_t (*compare)(ws_planes_t a, ws_planes_t b, size_t count, size_t length);

    // Adds M M^H to a lower triangle.
    void (*add_covariance)(ws_planes_t matrix, ws_plane_shape_t shape, ws_planes_t triangle);

    // Replaces a covariance's lower triangle by its Cholesky factor, with the diagonal inverted.
    void (*factorise)(ws_planes_t triangle, size_t rows, size_t length);

    // Multiplies a matrix by the inverse of that factor, which turns such noise into white noise of
    // power 1.
    void (*whiten)(ws_planes_t factor, ws_planes_t matrix, ws_plane_shape_t shape);

    // Returns the angle of a number in turns, from -1/2 to 1/2.
    float (*angle_turns)(ws_complex_t value);
} ws_plane_kernels_t;

WS_DECLARE_KERNELS(ws_plane_kernels)
