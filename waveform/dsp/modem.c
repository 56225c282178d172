#include "waveform/dsp/modem.h"

#include "waveform/dsp/modem_kernels.h"

const char *const ws_modulation_names[] = {"bpsk",  "qpsk",   "8psk",    "16qam",
                                           "64qam", "256qam", "1024qam", NULL};

size_t ws_bits_per_symbol(ws_modulation_t modulation) {
    static const size_t bits[] = {1, 2, 3, 4, 6, 8, 10};
    return bits[modulation];
}

ws_pam_t ws_modulation_arm(ws_modulation_t modulation) {
    const size_t arms = modulation == WS_BPSK ? 1 : 2;
    return ws_pam_of(ws_bits_per_symbol(modulation) / arms, arms);
}

void ws_modulate(ws_modulation_t modulation, const uint32_t *bits, size_t rows,
                 ws_symbols_t *symbols) {
    if (modulation != WS_8PSK) {
        ws_pam_map(ws_modulation_arm(modulation), bits, rows, symbols);
        return;
    }
    symbols->rows = rows;
    symbols->has_q = true;
    symbols->has_gain = false;
    ws_modem_kernels()->psk8_map(bits, symbols);
}

void ws_decide(ws_modulation_t modulation, const ws_symbols_t *symbols, uint32_t *bits) {
    if (modulation == WS_8PSK)
        ws_modem_kernels()->psk8_decide(symbols, bits);
    else
        ws_pam_decide(ws_modulation_arm(modulation), symbols, bits);
}

void ws_demap(ws_modulation_t modulation, const ws_symbols_t *symbols, float noise_power,
              ws_llr_row_t *llrs) {
    if (modulation == WS_8PSK)
        ws_modem_kernels()->psk8_demap(symbols, symbols->has_gain ? symbols->gain : NULL,
                                       WS_LLR_STEPS_PER_UNIT / noise_power, llrs);
    else
        ws_pam_demap(ws_modulation_arm(modulation), symbols, noise_power, llrs);
}
