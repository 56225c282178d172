// The keys of model `link`: those of waveform/coding/keys.h, followed by its own.
#pragma once

#include "waveform/coding/keys.h"
#include "waveform/model.h"

typedef enum {
    WS_LINK_CHANNEL,
    WS_LINK_K_FACTOR_DB,
    WS_LINK_FADING_SYMBOLS,
    WS_LINK_AMPLIFIER,
    WS_LINK_BACKOFF_DB,
    WS_LINK_OUTPUT_BACKOFF_DB,
    WS_LINK_SALEH_COEFFICIENTS,
    WS_LINK_RAPP_SMOOTHNESS,
    WS_LINK_RECEIVER_POINTS,
    WS_LINK_SNR_REFERENCE,
    WS_LINK_PHASE_NOISE_DEG,
    WS_LINK_EBN0_DB,
    WS_LINK_ESN0_DB,
    WS_LINK_CROSSOVER,
    WS_LINK_ERASURE,
    WS_LINK_BLOCK_FRAMES,
    WS_LINK_OWN_KEYS,
} ws_link_key_t;

// The choices of `channel`, `receiver_points` and `snr_reference`.
enum { WS_LINK_AWGN, WS_LINK_RAYLEIGH, WS_LINK_RICIAN, WS_LINK_BSC, WS_LINK_BEC };
enum { WS_LINK_NOMINAL_POINTS, WS_LINK_DISTORTED_POINTS };
enum { WS_LINK_OF_OUTPUT, WS_LINK_OF_SATURATION, WS_LINK_OF_LINEAR };

// Returns the position of one of the model's own keys in its description.
static inline size_t ws_link_key(ws_link_key_t key) {
    return ws_coding_key_count() + key;
}

// Returns the value of one of its own keys that is a count or a choice, or 0 while it is unset.
static inline size_t ws_link_size(const ws_params_t *params, ws_link_key_t key) {
    return ws_coding_size(params, ws_link_key(key));
}

// Returns the value of one of its own keys that is a real number, or 0 while it is unset.
static inline double ws_link_real(const ws_params_t *params, ws_link_key_t key) {
    return ws_params_real(params, ws_link_key(key));
}

// Puts the description of the keys together, and gives it to the model. Call it once, before any
// thread starts.
void ws_link_describe_keys(ws_model_t *model);
