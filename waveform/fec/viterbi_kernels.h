#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/fec/conv_code.h"

enum { WS_VITERBI_WINDOW = 4096, WS_VITERBI_DEPTH = 1024 };

typedef struct {
    ws_conv_code_t code;
    unsigned memory;
    size_t steps;                            // with the tail
    uint8_t labels[2 << WS_CONV_MAX_MEMORY]; // by shift register
    uint8_t *decisions;                      // a bit for each frame, state and step of a window
} ws_trellis_t;

typedef struct {
    void (*decode)(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info);
} ws_viterbi_kernels_t;

WS_DECLARE_KERNELS(ws_viterbi_kernels)
