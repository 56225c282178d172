#include "waveform/channel/tgax/channel_kernels.h"

#include "waveform/mimo/complex_simd.h"

static void colour(const ws_triangular_t *factor, size_t length, size_t stride,
                   ws_complex_row_t *vector) {
    for (size_t row = length; row-- > 0;) {
        const ws_factor_t *weights = factor->rows[row];
        FOR_LANES (at) {
            vc32 sum =
                vc32_scale(vc32_load(vector + row * stride, at), vf32_splat(weights[row].re));
            for (size_t i = 0; i < row; i++) {
                const vc32 weight = {vf32_splat(weights[i].re), vf32_splat(weights[i].im)};
                sum = vc32_add(sum, vc32_times(vc32_load(vector + i * stride, at), weight));
            }
            vc32_store(vector + row * stride, at, sum);
        }
    }
}

static void respond(const ws_complex_row_t *taps, const ws_factor_t *phasors, size_t tap_count,
                    size_t entries, ws_complex_row_t *below, ws_complex_row_t *above) {
    enum { VECTORS = 2 }; // eight sums hide the adder's latency, and fit the registers
    for (size_t entry = 0; entry < entries; entry++, taps += tap_count)
        for (size_t first = 0; first < WS_BATCH; first += (size_t)VECTORS * LANES32) {
            vc32 even[VECTORS] = {0}, odd[VECTORS] = {0};
            for (size_t tap = 0; tap < tap_count; tap++) {
                const vf32 cosine = vf32_splat(phasors[tap].re), sine = vf32_splat(phasors[tap].im);
                WS_UNROLL
                for (size_t v = 0; v < VECTORS; v++) {
                    const vc32 gain = vc32_load(taps + tap, first + v * LANES32);
                    even[v] = vc32_add(even[v], vc32_scale(gain, cosine));
                    odd[v] = vc32_add(odd[v], vc32_scale(gain, sine));
                }
            }
            WS_UNROLL
            for (size_t v = 0; v < VECTORS; v++) {
                const vc32 turned = {-odd[v].im, odd[v].re};
                vc32_store(above + entry, first + v * LANES32, vc32_add(even[v], turned));
                vc32_store(below + entry, first + v * LANES32, vc32_subtract(even[v], turned));
            }
        }
}

WS_DEFINE_KERNELS(ws_tgax_kernels) = {colour, respond};
