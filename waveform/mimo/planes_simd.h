// Complex SIMD vectors along planes, for kernel sources.
#pragma once

#include "waveform/dsp/planes.h"
#include "waveform/mimo/complex_simd.h"

// Loops over `length` values, and on to a multiple of WS_PLANE_LANES, whatever the vectors' width.
#define FOR_VALUES(at, length)                                                                     \
    for (size_t at = 0, end_ = ((length) + WS_PLANE_LANES - 1) & -(size_t)WS_PLANE_LANES;          \
         (at) < end_; (at) += LANES32)

// Calls a function with a count of 1 to 4 layers as a constant, so that its loops unroll.
#define WITH_CONSTANT_LAYERS(function, layers, ...)                                                \
    ((layers) == 1   ? function(1, __VA_ARGS__)                                                    \
     : (layers) == 2 ? function(2, __VA_ARGS__)                                                    \
     : (layers) == 3 ? function(3, __VA_ARGS__)                                                    \
                     : function(4, __VA_ARGS__))

// Loads the values of a plane from `at` on.
WS_INLINE vc32 plane_load(ws_planes_t planes, size_t plane, size_t at) {
    const size_t offset = plane * planes.stride + at;
    return (vc32){vf32_load(planes.re + offset), vf32_load(planes.im + offset)};
}

// Stores x as the values of a plane from `at` on.
WS_INLINE void plane_store(ws_planes_t planes, size_t plane, size_t at, vc32 x) {
    const size_t offset = plane * planes.stride + at;
    vf32_store(planes.re + offset, x.re);
    vf32_store(planes.im + offset, x.im);
}

// Returns a vector with this value in every lane.
WS_INLINE vc32 vc32_splat(ws_complex_t value) {
    return (vc32){vf32_splat(value.re), vf32_splat(value.im)};
}

// Adds up the sums of WS_PLANE_LANES lanes, in a fixed order.
WS_INLINE float sum_of_lanes(const float lanes[WS_PLANE_LANES]) {
    float sums[4];
    for (size_t i = 0; i < 4; i++)
        sums[i] = (lanes[i] + lanes[i + 4]) + (lanes[i + 8] + lanes[i + 12]);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}
