#include "waveform/dsp/flat_channel_kernels.h"

#include "common/simd/math.h"

static void fade(ws_symbols_t *symbols, const float *fading_q, float direct) {
    const size_t count = symbols->rows * WS_BATCH;
    for (size_t at = 0; at < count; at += LANES32) {
        const vf32 i = vf32_load(symbols->i + at), q = vf32_load(symbols->q + at);
        const vf32 h_i = vf32_load(symbols->gain + at) + direct, h_q = vf32_load(fading_q + at);
        vf32_store(symbols->gain + at, h_i);
        vf32_store(symbols->i + at, i * h_i - q * h_q);
        vf32_store(symbols->q + at, i * h_q + q * h_i);
    }
}

static void equalise(ws_symbols_t *symbols, const float *fading_q) {
    const size_t count = symbols->rows * WS_BATCH;
    for (size_t at = 0; at < count; at += LANES32) {
        const vf32 i = vf32_load(symbols->i + at), q = vf32_load(symbols->q + at);
        const vf32 h_i = vf32_load(symbols->gain + at), h_q = vf32_load(fading_q + at);
        // The floor keeps out NaN, whose sign differs between processors.
        const vf32 power = vf32_max(h_i * h_i + h_q * h_q, vf32_splat(1e-30F));
        const vf32 inverse = 1.0F / power;
        vf32_store(symbols->gain + at, power);
        vf32_store(symbols->i + at, (i * h_i + q * h_q) * inverse);
        vf32_store(symbols->q + at, (q * h_i - i * h_q) * inverse);
    }
}

static void rotate(ws_symbols_t *symbols, const float *turns) {
    const size_t count = symbols->rows * WS_BATCH;
    for (size_t at = 0; at < count; at += LANES32) {
        const vf32 i = vf32_load(symbols->i + at);
        const vf32 q = symbols->has_q ? vf32_load(symbols->q + at) : vf32_splat(0);
        const vf32 angle = vf32_load(turns + at) - vf32_round(vf32_load(turns + at));
        const vf32 sine = vf32_sin_half_turn(angle);
        const vf32 cosine = vf32_sin_half_turn(0.25F - vf32_abs(angle));
        vf32_store(symbols->i + at, i * cosine - q * sine);
        vf32_store(symbols->q + at, i * sine + q * cosine);
    }
}

WS_DEFINE_KERNELS(ws_flat_channel_kernels) = {fade, equalise, rotate};
