// The kernels of the time-domain path, on planes of samples.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/planes.h"

// One tap of a filter whose gains change linearly over the samples that it puts out.
typedef struct {
    ptrdiff_t offset;           // of its input, among the floats of the planes
    ws_complex_t middle, slope; // the gain at the middle, and its change from start to end
} ws_filter_tap_t;

typedef struct {
    // Writes `length` samples of such a filter, a multiple of 64.
    void (*filter)(const ws_filter_tap_t *taps, size_t count, ws_planes_t input, size_t length,
                   ws_planes_t output);

    // Applies Rapp's amplifier with gain 1, whose output power saturates at `saturation`.
    void (*amplify)(ws_planes_t samples, size_t length, float saturation, float smoothness);

    // Writes exp(-j 2 pi turns) of each value.
    void (*phasors)(const float *turns, size_t length, ws_planes_t phasors);
} ws_sample_kernels_t;

WS_DECLARE_KERNELS(ws_sample_kernels)
