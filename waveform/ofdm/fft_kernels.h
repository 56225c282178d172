// The kernels of fft.h. A row holds one index of all signals.
#pragma once

#include "common/isa.h"
#include "waveform/ofdm/fft.h"

typedef struct {
    _Alignas(64) float parts[2][WS_PLANE_LANES];
} ws_fft_row_t;

typedef struct {
    size_t size, radix;
    size_t stride;                // the product of the earlier passes' radices
    const ws_complex_t *twiddles; // exp(-j 2 pi i / size)
} ws_fft_pass_t;

typedef struct {
    // Fills all `size` rows from the signals. `swaps` exchanges the real and the imaginary parts,
    // which on both sides of a transform makes it the inverse one.
    void (*load)(const ws_fft_signals_t *signals, bool swaps, size_t size, ws_fft_row_t *rows);

    // Runs one pass of Stockham's algorithm, whose radix is 2, 3, 4, 5 or 8.
    void (*pass)(const ws_fft_pass_t *pass, const ws_fft_row_t *from, ws_fft_row_t *to);

    // Writes the rows, times `scale`, to the signals.
    void (*store)(const ws_fft_row_t *rows, size_t size, float scale, bool swaps,
                  const ws_fft_signals_t *signals);
} ws_fft_kernels_t;

WS_DECLARE_KERNELS(ws_fft_kernels)
