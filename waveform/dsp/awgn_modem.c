#include "waveform/dsp/awgn_modem.h"

#include "waveform/dsp/modem_kernels.h"

bool ws_awgn_modem_init(ws_awgn_modem_t *modem, const ws_constellation_t *constellation,
                        const ws_flat_channel_t *channel, float noise_power) {
    *modem = (ws_awgn_modem_t){.noise_sigma = channel->noise_sigma, .noise_power = noise_power};
    if (channel->scatter_sigma != 0 || !ws_constellation_arm(constellation, &modem->pam))
        return false;
    modem->wrong_from = ws_tail_limit(modem->noise_sigma, modem->pam.unit);
    return true;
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

// With two levels, a bit is wrong just if the noise reaches the other side of 0.
static void decide_by_tails(const ws_awgn_modem_t *modem, ws_stream_t *noise, const uint32_t *bits,
                            size_t rows, uint32_t *decided) {
    ws_tails_t tails[WS_SYMBOL_ROWS];
    ws_stream_gaussian_tails(noise, &modem->wrong_from, tails, rows);
    for (size_t row = 0, at = 0; row < rows; row++, at += modem->pam.stride)
        decided[at] = tails[row].below | (bits[at] & ~tails[row].above);
}

void ws_awgn_modem_decide(const ws_awgn_modem_t *modem, ws_stream_t *noise, const uint32_t *bits,
                          size_t rows, uint32_t *decided) {
    const double most_share = 0.12; // beyond this it is quicker to compute every sample
    const bool are_errors_rare =
        modem->pam.bits == 1 && ws_tail_limit_share(&modem->wrong_from) < most_share;
    for (size_t arm = 0; arm < modem->pam.stride; arm++) {
        if (are_errors_rare) {
            decide_by_tails(modem, noise, bits + arm, rows, decided + arm);
            continue;
        }
        _Alignas(WS_CACHE_LINE_BYTES) float samples[WS_SYMBOL_ROWS * WS_BATCH];
        ws_modem_kernels()->pam_map(modem->pam, bits + arm, rows, samples);
        ws_stream_add_gaussian(noise, modem->noise_sigma, samples, rows);
        ws_modem_kernels()->pam_decide(modem->pam, samples, rows, decided + arm);
    }
}
