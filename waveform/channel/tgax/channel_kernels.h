#pragma once

#include "common/isa.h"
#include "waveform/mimo/rows.h"

typedef struct {
    float re, im;
} ws_factor_t;

// Lower triangular, with a real diagonal.
typedef struct {
    ws_factor_t rows[WS_MAX_ANTENNAS][WS_MAX_ANTENNAS];
} ws_triangular_t;

typedef struct {
    // Multiplies the vector of `length` entries that lie `stride` apart, in place.
    void (*colour)(const ws_triangular_t *factor, size_t length, size_t stride,
                   ws_complex_row_t *vector);

    // `taps` has `tap_count` rows for each entry. `above` gets their sum with each turned by its
    // phasor, and `below` with each turned the other way.
    void (*respond)(const ws_complex_row_t *taps, const ws_factor_t *phasors, size_t tap_count,
                    size_t entries, ws_complex_row_t *below, ws_complex_row_t *above);
} ws_tgax_kernels_t;

WS_DECLARE_KERNELS(ws_tgax_kernels)
