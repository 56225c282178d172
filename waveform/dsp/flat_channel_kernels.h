// The vector kernels behind flat_channel.h and phase_noise.h.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/symbols.h"

typedef struct {
    // Multiplies the symbols by the fading. On entry, their `gain` and `fading_q` hold the real and
    // imaginary scattered parts. It adds `direct` to `gain`, which is then the fading's real part.
    void (*fade)(ws_symbols_t *symbols, const float *fading_q, float direct);

    // Divides out the fading that `fade` applied, and sets `gain` to its power.
    void (*equalise)(ws_symbols_t *symbols, const float *fading_q);

    // Turns each symbol by its own angle, and writes Q even if the symbols had none.
    void (*rotate)(ws_symbols_t *symbols, const float *turns);
} ws_flat_channel_kernels_t;

WS_DECLARE_KERNELS(ws_flat_channel_kernels)
