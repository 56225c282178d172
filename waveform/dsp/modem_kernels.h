#pragma once

#include "common/isa.h"
#include "waveform/dsp/symbols.h"

// One arm, with levels at odd multiples of `unit`. Its bits are `stride` apart.
typedef struct {
    size_t bits, stride;
    float unit;
} ws_pam_t;

// `gain` may be NULL. `steps` turns a difference of squared distances into steps of a soft bit.
typedef struct {
    void (*pam_map)(ws_pam_t pam, const uint32_t *bits, size_t rows, float *samples);
    void (*pam_decide)(ws_pam_t pam, const float *samples, size_t rows, uint32_t *bits);
    void (*pam_demap)(ws_pam_t pam, const float *samples, const float *gain, size_t rows,
                      float steps, ws_llr_row_t *llrs);
    void (*psk8_map)(const uint32_t *bits, ws_symbols_t *symbols);
    void (*psk8_decide)(const ws_symbols_t *symbols, uint32_t *bits);
    void (*psk8_demap)(const ws_symbols_t *symbols, const float *gain, float steps,
                       ws_llr_row_t *llrs);
} ws_modem_kernels_t;

WS_DECLARE_KERNELS(ws_modem_kernels)
