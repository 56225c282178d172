// Kernels at the chip rate, with time along the vector. A waveform is held as one array for each
// of the sample phases within a chip, so that filters need no shuffles. Counts are whole symbols.
#pragma once

#include "common/isa.h"
#include "waveform/models/is95/filter.h"
#include "waveform/models/is95/sequences.h"

typedef struct {
    float real, imaginary;
} ws_is95_complex_t;

typedef struct {
    // Spreads one symbol: adds up the channels' weighted Walsh rows, and multiplies the sum by each
    // arm's PN chips.
    void (*spread)(const float *amplitudes, const uint64_t *walsh, size_t channels,
                   const uint64_t pn[WS_ARMS], float *const chips[WS_ARMS]);

    // Applies the pulse-shaping filter. It reads WS_IS95_FILTER_CHIPS - 1 chips before the first,
    // and writes sample phase p at samples + p * phase_stride.
    void (*shape)(const float *chips, size_t count, const float *taps, size_t oversample,
                  float *samples, size_t phase_stride);

    // Applies the paths to one symbol of one phase: out[n] is the sum over the paths of
    // gains[path] * in[offsets[path] + n].
    void (*mix)(const float *const in[WS_ARMS], const ptrdiff_t *offsets,
                const ws_is95_complex_t *gains, size_t paths, float *const out[WS_ARMS]);

    // Applies the matched filter, whose taps are symmetric: chips[n] is the sum of
    // taps[k] * samples[offsets[k] + n].
    void (*match)(const float *samples, const ptrdiff_t *offsets, const float *taps,
                  size_t tap_count, size_t count, float *chips);

    // Returns the sum of one symbol's chips times the conjugate of a code.
    ws_is95_complex_t (*despread)(const float *const chips[WS_ARMS], const uint64_t code[WS_ARMS]);
} ws_chip_kernels_t;

WS_DECLARE_KERNELS(ws_chip_kernels)
