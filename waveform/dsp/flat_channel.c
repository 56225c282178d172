#include "waveform/dsp/flat_channel.h"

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

void ws_flat_channel_apply(const ws_flat_channel_t *channel, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols) {
    if (channel->scatter_sigma == 0) {
        add_noise(channel, noise, symbols);
        return;
    }
    if (!symbols->has_q)
        memset(symbols->q, 0, symbols->rows * WS_BATCH * sizeof(float));
    symbols->has_q = symbols->has_gain = true;

    _Alignas(WS_CACHE_LINE_BYTES) float fading_q[WS_SYMBOL_ROWS * WS_BATCH];
    ws_stream_complex_gaussian(fading, channel->scatter_sigma, symbols->gain, fading_q,
                               symbols->rows);
    ws_flat_channel_kernels()->fade(symbols, fading_q, channel->direct);
    add_noise(channel, noise, symbols);
    ws_flat_channel_kernels()->equalise(symbols, fading_q);
}
