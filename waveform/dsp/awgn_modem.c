#include "waveform/dsp/awgn_modem.h"

#include "waveform/dsp/modem_kernels.h"

bool ws_awgn_modem_init(ws_awgn_modem_t *modem, const ws_constellation_t *constellation,
                        const ws_flat_channel_t *channel, float noise_power) {
    *modem = (ws_awgn_modem_t){.noise_sigma = channel->noise_sigma, .noise_power = noise_power};
    return channel->scatter_sigma == 0 && ws_constellation_arm(constellation, &modem->pam);
}

void ws_awgn_modem_send(const ws_awgn_modem_t *modem, ws_stream_t *noise, const uint32_t *bits,
                        size_t rows, ws_llr_row_t *llrs) {
    _Alignas(WS_CACHE_LINE_BYTES) float samples[WS_SYMBOL_ROWS * WS_BATCH];
    const float steps = WS_LLR_STEPS_PER_UNIT / modem->noise_power;
    for (size_t arm = 0; arm < modem->pam.stride; arm++) {
        ws_stream_gaussian(noise, modem->noise_sigma, samples, rows);
        ws_modem_kernels()->pam_send(modem->pam, bits + arm, samples, rows, steps, llrs + arm);
    }
}
