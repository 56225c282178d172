// The data layout of OFDM: complex values along the subcarriers or the samples of one signal, with
// the real and the imaginary parts apart. Each such array is a plane. Kernels work on
// WS_PLANE_LANES values at a time, so they also read and write the padding after a plane's end.
#pragma once

#include "seedtable/stream.h"

enum { WS_PLANE_LANES = 16 };

typedef struct {
    float re, im;
} ws_complex_t;

// Planes that lie `stride` floats apart.
typedef struct {
    float *re, *im;
    size_t stride;
} ws_planes_t;

enum { WS_MAX_LAYERS = 4 };

// A matrix for each value along the planes. Its entry (r, c) is in plane c * rows + r.
typedef struct {
    size_t rows, columns;
    size_t length; // of the planes
} ws_plane_shape_t;

// Creates `count` planes of zeros, each with at least WS_PLANE_LANES of padding.
ws_planes_t ws_planes_new(size_t count, size_t length);

// Frees what ws_planes_new has created. It takes planes that are all zero.
void ws_planes_free(ws_planes_t planes);

// Returns the planes from number `first` on.
static inline ws_planes_t ws_planes_from(ws_planes_t planes, size_t first) {
    const size_t offset = first * planes.stride;
    return (ws_planes_t){planes.re + offset, planes.im + offset, planes.stride};
}

// Returns the same planes from value `first` on.
static inline ws_planes_t ws_planes_after(ws_planes_t planes, size_t first) {
    return (ws_planes_t){planes.re + first, planes.im + first, planes.stride};
}

// Returns every `step`-th plane.
static inline ws_planes_t ws_planes_every(ws_planes_t planes, size_t step) {
    return (ws_planes_t){planes.re, planes.im, planes.stride * step};
}

// Returns one value.
static inline ws_complex_t ws_planes_get(ws_planes_t planes, size_t plane, size_t at) {
    return (ws_complex_t){planes.re[plane * planes.stride + at],
                          planes.im[plane * planes.stride + at]};
}

// Sets one value.
static inline void ws_planes_set(ws_planes_t planes, size_t plane, size_t at, ws_complex_t value) {
    planes.re[plane * planes.stride + at] = value.re;
    planes.im[plane * planes.stride + at] = value.im;
}

// The next three take consecutive planes of ws_planes_new, and include their padding.

// Sets `count` planes to zero.
void ws_planes_clear(ws_planes_t planes, size_t count);

// Copies `count` planes to others of the same length.
void ws_planes_copy(ws_planes_t from, size_t count, ws_planes_t to);

// Adds circular Gaussian noise of this power to `count` planes.
void ws_planes_add_noise(ws_planes_t planes, size_t count, ws_stream_t *stream, double power);

// Returns a times b.
static inline ws_complex_t ws_complex_times(ws_complex_t a, ws_complex_t b) {
    return (ws_complex_t){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

// Returns a times a real factor.
static inline ws_complex_t ws_complex_scale(ws_complex_t a, float factor) {
    return (ws_complex_t){a.re * factor, a.im * factor};
}

// Returns a + b.
static inline ws_complex_t ws_complex_add(ws_complex_t a, ws_complex_t b) {
    return (ws_complex_t){a.re + b.re, a.im + b.im};
}

// Returns the conjugate.
static inline ws_complex_t ws_complex_conjugate(ws_complex_t a) {
    return (ws_complex_t){a.re, -a.im};
}

// Returns exp(j 2 pi turns). It is meant for set-up code, not for inner loops.
ws_complex_t ws_complex_of_turns(double turns);
