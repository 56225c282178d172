// The vector kernels behind channel.h.
#pragma once

#include "common/isa.h"
#include "waveform/mimo/rows.h"

// A complex number that is the same for all packets of a batch.
typedef struct {
    float re, im;
} ws_factor_t;

// The Cholesky factor of an antenna correlation matrix: lower triangular, with a real diagonal.
typedef struct {
    ws_factor_t rows[WS_MAX_ANTENNAS][WS_MAX_ANTENNAS];
} ws_triangular_t;

typedef struct {
    // Correlates a vector by multiplying it by `factor`, in place. Its `length` entries lie
    // `stride` apart.
    void (*colour)(const ws_triangular_t *factor, size_t length, size_t stride,
                   ws_complex_row_t *vector);

    // Sums the taps of each matrix entry into its response at a pair of frequencies. `taps` has
    // `tap_count` rows for each entry. Each tap is multiplied by its phasor for `above`, and by the
    // conjugate for `below`.
    void (*respond)(const ws_complex_row_t *taps, const ws_factor_t *phasors, size_t tap_count,
                    size_t entries, ws_complex_row_t *below, ws_complex_row_t *above);
} ws_tgax_kernels_t;

WS_DECLARE_KERNELS(ws_tgax_kernels)
