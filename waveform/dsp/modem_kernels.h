// The vector kernels behind modem.h and awgn_modem.h.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/pam.h"

typedef struct {
    // Maps bits to `rows` rows of levels.
    void (*pam_map)(ws_pam_t pam, const uint32_t *bits, size_t rows, float *samples);

    // Writes the bits of the level nearest to each sample.
    void (*pam_decide)(ws_pam_t pam, const float *samples, size_t rows, uint32_t *bits);

    // Writes max-log soft bits. `gain` may be NULL. `steps` turns a difference of squared distances
    // into steps of a soft bit.
    void (*pam_demap)(ws_pam_t pam, const float *samples, const float *gain, size_t rows,
                      float steps, ws_llr_row_t *llrs);

    // Maps bits to levels, adds `noise` to them, and writes their soft bits as pam_demap does.
    void (*pam_send)(ws_pam_t pam, const uint32_t *bits, const float *noise, size_t rows,
                     float steps, ws_llr_row_t *llrs);

    // Maps bits to symbols->rows rows of 8-PSK symbols.
    void (*psk8_map)(const uint32_t *bits, ws_symbols_t *symbols);

    // Writes the bits of the 8-PSK point nearest to each symbol.
    void (*psk8_decide)(const ws_symbols_t *symbols, uint32_t *bits);

    // Writes max-log soft bits of 8-PSK, with `gain` and `steps` as for pam_demap.
    void (*psk8_demap)(const ws_symbols_t *symbols, const float *gain, float steps,
                       ws_llr_row_t *llrs);
} ws_modem_kernels_t;

WS_DECLARE_KERNELS(ws_modem_kernels)
