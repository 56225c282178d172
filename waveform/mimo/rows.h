// The data layout of the MIMO kernels. A row holds one number for each frame of a batch. A vector
// is an array of rows, and a matrix an array of vectors, so every SIMD lane does the same
// arithmetic on its own frame's matrices.
#pragma once

#include "common/memory.h"
#include "waveform/dsp/batch.h"

enum { WS_MAX_ANTENNAS = 8, WS_MAX_MATRIX_ENTRIES = WS_MAX_ANTENNAS * WS_MAX_ANTENNAS };

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float frames[WS_BATCH];
} ws_real_row_t;

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float re[WS_BATCH];
    float im[WS_BATCH];
} ws_complex_row_t;

// Fills `count` rows with circular Gaussian samples whose real and imaginary parts each have the
// standard deviation `sigma`.
static inline void ws_draw_complex_rows(ws_stream_t *stream, float sigma, ws_complex_row_t *rows,
                                        size_t count) {
    ws_stream_gaussian(stream, sigma, (float *)rows, 2 * count);
}
