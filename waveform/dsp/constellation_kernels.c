#include "waveform/dsp/constellation_kernels.h"

#include "waveform/dsp/llr_simd.h"

#include <float.h>

// Finds, for each bit, the squared distance to the nearest point whose label has a 1 there, minus
// that to the nearest with a 0.
WS_INLINE void find_margins(const ws_point_table_t *points, const ws_symbols_t *symbols, size_t at,
                            vf32 margins[WS_MAX_SYMBOL_BITS]) {
    const vf32 i = vf32_load(symbols->i + at);
    const vf32 q = symbols->has_q ? vf32_load(symbols->q + at) : vf32_splat(0);
    vf32 nearest[WS_MAX_SYMBOL_BITS][2];
    for (size_t bit = 0; bit < points->bits; bit++)
        nearest[bit][0] = nearest[bit][1] = vf32_splat(FLT_MAX);
    for (size_t label = 0; label < (size_t)1 << points->bits; label++) {
        const vf32 across = i - points->i[label], up = q - points->q[label];
        const vf32 squared = across * across + up * up;
        for (size_t bit = 0; bit < points->bits; bit++)
            nearest[bit][label >> bit & 1] = vf32_min(nearest[bit][label >> bit & 1], squared);
    }
    for (size_t bit = 0; bit < points->bits; bit++)
        margins[bit] = nearest[bit][1] - nearest[bit][0];
}

static void decide(const ws_point_table_t *points, const ws_symbols_t *symbols, uint32_t *bits) {
    memset(bits, 0, symbols->rows * points->bits * sizeof *bits);
    for (size_t row = 0; row < symbols->rows; row++, bits += points->bits)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES32) {
            vf32 margins[WS_MAX_SYMBOL_BITS];
            find_margins(points, symbols, row * WS_BATCH + frame, margins);
            for (size_t bit = 0; bit < points->bits; bit++)
                bits[bit] |= vu32_sign_bits((vu32)margins[bit]) << frame;
        }
}

static void demap(const ws_point_table_t *points, const ws_symbols_t *symbols, float steps,
                  ws_llr_row_t *llrs) {
    for (size_t row = 0; row < symbols->rows; row++, llrs += points->bits)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            vf32 margins[2][WS_MAX_SYMBOL_BITS], weights[2];
            for (size_t half = 0; half < 2; half++) {
                const size_t at = row * WS_BATCH + frame + half * LANES32;
                find_margins(points, symbols, at, margins[half]);
                weights[half] =
                    symbols->has_gain ? vf32_load(symbols->gain + at) * steps : vf32_splat(steps);
            }
            for (size_t bit = 0; bit < points->bits; bit++)
                store_llrs(&llrs[bit], frame, margins[0][bit] * weights[0],
                           margins[1][bit] * weights[1]);
        }
}

WS_DEFINE_KERNELS(ws_constellation_kernels) = {decide, demap};
