// The unitary discrete Fourier transform of up to 16 signals side by side, such as the symbols of a
// slot. It gives the same bits on every processor. An object serves one thread.
#pragma once

#include "waveform/dsp/planes.h"

#include <stdbool.h>

// Signals that each cover `length` consecutive indices of the transform, from `first` on and
// wrapping round. Each is read and written up to a multiple of WS_PLANE_LANES values. Values beyond
// `length` are taken to be zero, and are written as zero.
typedef struct {
    size_t count, first, length;
    float *re[WS_PLANE_LANES], *im[WS_PLANE_LANES];
} ws_fft_signals_t;

typedef struct ws_fft ws_fft_t;

// Returns whether a size has no prime factors but 2, 3 and 5.
bool ws_fft_takes(size_t size);

// Creates a transform of such a size.
ws_fft_t *ws_fft_new(size_t size);

// Frees the transform, which may be NULL.
void ws_fft_destroy(ws_fft_t *fft);

// Returns `count` planes as signals.
ws_fft_signals_t ws_fft_signals(ws_planes_t planes, size_t count, size_t first, size_t length);

// Transforms the signals `from` to the signals `to`, which may be the same.
void ws_fft_run(ws_fft_t *fft, bool is_inverse, const ws_fft_signals_t *from,
                const ws_fft_signals_t *to);
