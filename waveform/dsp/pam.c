#include "waveform/dsp/pam.h"

#include "waveform/dsp/modem_kernels.h"

#include <math.h>

ws_pam_t ws_pam_of(size_t arm_bits, size_t arms) {
    const double energy = (double)arms * (double)((1 << 2 * arm_bits) - 1) / 3;
    return (ws_pam_t){.bits = arm_bits, .stride = arms, .unit = (float)(1 / sqrt(energy))};
}

void ws_pam_map(ws_pam_t pam, const uint32_t *bits, size_t rows, ws_symbols_t *symbols) {
    symbols->rows = rows;
    symbols->has_q = pam.stride == 2;
    symbols->has_gain = false;
    for (size_t arm = 0; arm < pam.stride; arm++)
        ws_modem_kernels()->pam_map(pam, bits + arm, rows, arm ? symbols->q : symbols->i);
}

void ws_pam_decide(ws_pam_t pam, const ws_symbols_t *symbols, uint32_t *bits) {
    for (size_t arm = 0; arm < pam.stride; arm++)
        ws_modem_kernels()->pam_decide(pam, arm ? symbols->q : symbols->i, symbols->rows,
                                       bits + arm);
}

void ws_pam_demap(ws_pam_t pam, const ws_symbols_t *symbols, float noise_power,
                  ws_llr_row_t *llrs) {
    const float *gain = symbols->has_gain ? symbols->gain : NULL;
    for (size_t arm = 0; arm < pam.stride; arm++)
        ws_modem_kernels()->pam_demap(pam, arm ? symbols->q : symbols->i, gain, symbols->rows,
                                      WS_LLR_STEPS_PER_UNIT / noise_power, llrs + arm);
}
