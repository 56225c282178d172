// The vector kernels behind log_sgn.h. Each works on one tile of values.
#pragma once

#include "common/isa.h"
#include "waveform/l2s/log_sgn.h"

// The random numbers from which a tile of draws is made.
typedef struct {
    _Alignas(64) float gaussians[3][WS_LOG_SGN_TILE];
    uint32_t words[WS_LOG_SGN_TILE];
} ws_log_sgn_sources_t;

typedef struct {
    // Turns the random numbers into draws from the mixture, in dB.
    void (*shape_db)(const ws_log_sgn_mixture_t *mixture, const ws_log_sgn_sources_t *sources,
                     float *values_db);

    // Converts values from dB and adds them to `sums`.
    void (*add_linear)(const float *values_db, float *sums);

    // Turns SNRs into SINRs; see ws_log_sgn_interfere.
    void (*interfere)(float *snrs_db, const float *inr_sums, float theta);
} ws_log_sgn_kernels_t;

WS_DECLARE_KERNELS(ws_log_sgn_kernels)
