// Linear algebra on small complex matrices, 32 of them side by side. All counts and lengths are 1
// to WS_MAX_ANTENNAS, and <a, b> conjugates b. No routine forms a Gram matrix, which would square
// the condition number and exhaust single precision on correlated antennas.
#pragma once

#include "common/isa.h"
#include "waveform/mimo/rows.h"

typedef struct {
    const ws_complex_row_t *entries; // one vector after another
    size_t count, length;
} ws_vectors_t;

typedef struct {
    // Writes all inner products: entry k of the result's vector j is <vectors[k], onto[j]>.
    void (*project)(ws_vectors_t vectors, ws_vectors_t onto, ws_complex_row_t *products);

    // Finds the leading right singular vectors of the matrix H with these rows. It writes the first
    // `wanted` rows of V^H in H = U S V^H, the greatest singular value first. `wanted` is at most
    // the lesser of H's sizes.
    void (*leading_directions)(ws_vectors_t rows, size_t wanted, ws_complex_row_t *directions);

    // Writes the first `wanted` columns of A (A^H A + load I)^-1, for the matrix A with these
    // columns: MMSE filters with the noise power as the diagonal `load`, or zero-forcing ones if
    // that is NULL. In the second case <columns[k], duals[j]> is 1 for k = j and else 0, and
    // `power`, unless it is NULL, gets the summed squared norms of all duals.
    void (*duals)(ws_vectors_t columns, const ws_real_row_t *load, size_t wanted,
                  ws_complex_row_t *duals, ws_real_row_t *power);

    // Multiplies entries by sqrt(wanted_power / power).
    void (*rescale)(ws_complex_row_t *entries, size_t count, const ws_real_row_t *power,
                    float wanted_power);

    // Adds `weight` times the entries' squared magnitudes to `power`.
    void (*add_power)(const ws_complex_row_t *entries, size_t count, float weight,
                      ws_real_row_t *power);
} ws_algebra_kernels_t;

WS_DECLARE_KERNELS(ws_algebra_kernels)
