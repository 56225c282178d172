#include "waveform/dsp/flat_channel.h"

#include "waveform/dsp/block_fading.h"
#include "waveform/dsp/flat_channel_kernels.h"

#include <math.h>
#include <string.h>

ws_flat_channel_t ws_awgn_channel(double noise_power) {
    return (ws_flat_channel_t){.noise_sigma = (float)sqrt(noise_power / 2), .direct = 1};
}

ws_flat_channel_t ws_rician_channel(double noise_power, double k_factor) {
    ws_flat_channel_t channel = ws_awgn_channel(noise_power);
    channel.direct = (float)sqrt(k_factor / (k_factor + 1));
    channel.scatter_sigma = (float)sqrt(0.5 / (k_factor + 1));
    return channel;
}

static void add_noise(const ws_flat_channel_t *channel, ws_stream_t *noise, ws_symbols_t *symbols) {
    ws_stream_add_gaussian(noise, channel->noise_sigma, symbols->i, symbols->rows);
    if (symbols->has_q)
        ws_stream_add_gaussian(noise, channel->noise_sigma, symbols->q, symbols->rows);
}

static void draw_fades(float sigma, ws_fade_t *fade, ws_stream_t *fading, float *i, float *q,
                       size_t rows) {
    if (fade->length == 1) {
        ws_stream_complex_gaussian(fading, sigma, i, q, rows);
        return;
    }
    for (size_t row = 0; row < rows; row++, fade->symbols_left--) {
        if (fade->symbols_left == 0) {
            ws_stream_complex_gaussian(fading, sigma, fade->scattered_i, fade->scattered_q, 1);
            fade->symbols_left = fade->length;
        }
        memcpy(i + row * WS_BATCH, fade->scattered_i, sizeof fade->scattered_i);
        memcpy(q + row * WS_BATCH, fade->scattered_q, sizeof fade->scattered_q);
    }
}

void ws_block_fading_apply(const ws_flat_channel_t *channel, ws_fade_t *fade, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols) {
    if (channel->scatter_sigma == 0) {
        add_noise(channel, noise, symbols);
        return;
    }
    if (!symbols->has_q)
        memset(symbols->q, 0, symbols->rows * WS_BATCH * sizeof(float));
    symbols->has_q = symbols->has_gain = true;

    _Alignas(WS_CACHE_LINE_BYTES) float fading_q[WS_SYMBOL_ROWS * WS_BATCH];
    draw_fades(channel->scatter_sigma, fade, fading, symbols->gain, fading_q, symbols->rows);
    ws_flat_channel_kernels()->fade(symbols, fading_q, channel->direct);
    add_noise(channel, noise, symbols);
    ws_flat_channel_kernels()->equalise(symbols, fading_q);
}

void ws_flat_channel_apply(const ws_flat_channel_t *channel, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols) {
    ws_block_fading_apply(channel, &(ws_fade_t){.length = 1}, fading, noise, symbols);
}
