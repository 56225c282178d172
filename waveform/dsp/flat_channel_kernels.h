#pragma once

#include "common/isa.h"
#include "waveform/dsp/symbols.h"

// Between the two, the symbols' `gain` holds the real part of the fading.
typedef struct {
    void (*fade)(ws_symbols_t *symbols, const float *fading_q, float direct);
    void (*equalise)(ws_symbols_t *symbols, const float *fading_q);
} ws_flat_channel_kernels_t;

WS_DECLARE_KERNELS(ws_flat_channel_kernels)
