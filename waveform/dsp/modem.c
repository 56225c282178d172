#include "waveform/dsp/modem.h"

#include "waveform/dsp/modem_kernels.h"

#include <math.h>

const char *const ws_modulation_names[] = {"bpsk",  "qpsk",   "8psk",    "16qam",
                                           "64qam", "256qam", "1024qam", NULL};

size_t ws_bits_per_symbol(ws_modulation_t modulation) {
    static const size_t bits[] = {1, 2, 3, 4, 6, 8, 10};
    return bits[modulation];
}

ws_pam_t ws_modulation_arm(ws_modulation_t modulation) {
    const size_t arms = modulation == WS_BPSK ? 1 : 2;
    const size_t bits = ws_bits_per_symbol(modulation) / arms;
    const double energy = (double)arms * (double)((1 << 2 * bits) - 1) / 3;
    return (ws_pam_t){.bits = bits, .stride = arms, .unit = (float)(1 / sqrt(energy))};
}

void ws_modulate(ws_modulation_t modulation, const uint32_t *bits, size_t rows,
                 ws_symbols_t *symbols) {
    const ws_modem_kernels_t *kernels = ws_modem_kernels();
    symbols->rows = rows;
    symbols->has_q = modulation != WS_BPSK;
    symbols->has_gain = false;
    if (modulation == WS_8PSK) {
        kernels->psk8_map(bits, symbols);
        return;
    }
    const ws_pam_t pam = ws_modulation_arm(modulation);
    for (size_t arm = 0; arm < pam.stride; arm++)
        kernels->pam_map(pam, bits + arm, rows, arm ? symbols->q : symbols->i);
}

void ws_decide(ws_modulation_t modulation, const ws_symbols_t *symbols, uint32_t *bits) {
    const ws_modem_kernels_t *kernels = ws_modem_kernels();
    if (modulation == WS_8PSK) {
        kernels->psk8_decide(symbols, bits);
        return;
    }
    const ws_pam_t pam = ws_modulation_arm(modulation);
    for (size_t arm = 0; arm < pam.stride; arm++)
        kernels->pam_decide(pam, arm ? symbols->q : symbols->i, symbols->rows, bits + arm);
}

void ws_demap(ws_modulation_t modulation, const ws_symbols_t *symbols, float noise_power,
              ws_llr_row_t *llrs) {
    const ws_modem_kernels_t *kernels = ws_modem_kernels();
    const float *gain = symbols->has_gain ? symbols->gain : NULL;
    const float steps = WS_LLR_STEPS_PER_UNIT / noise_power;
    if (modulation == WS_8PSK) {
        kernels->psk8_demap(symbols, gain, steps, llrs);
        return;
    }
    const ws_pam_t pam = ws_modulation_arm(modulation);
    for (size_t arm = 0; arm < pam.stride; arm++)
        kernels->pam_demap(pam, arm ? symbols->q : symbols->i, gain, symbols->rows, steps,
                           llrs + arm);
}
