// The rules for the keys of the channel and of its impairments, and what they come to.
#pragma once

#include "waveform/dsp/amplifier.h"
#include "waveform/models/link/keys.h"

// Returns whether the channel is the BSC or the BEC, which carry bits and have no SNR.
static inline bool ws_link_is_binary(const ws_params_t *params) {
    return ws_link_size(params, WS_LINK_CHANNEL) >= WS_LINK_BSC;
}

// Returns whether an amplifier or phase noise distorts the symbols.
static inline bool ws_link_is_distorted(const ws_params_t *params) {
    return ws_link_size(params, WS_LINK_AMPLIFIER) != WS_NO_AMPLIFIER ||
           ws_link_real(params, WS_LINK_PHASE_NOISE_DEG) > 0;
}

// Checks the keys of the BSC or the BEC, and makes each bit a symbol. It comes before the code's
// keys are resolved.
bool ws_link_resolve_binary_channel(ws_params_t *params, ws_error_t *error);

// Checks the keys of block fading, the amplifier and phase noise, and sets those that follow. It
// comes after the code's keys are resolved, and amends the shape that they have given.
bool ws_link_resolve_impairments(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);

// Returns how many symbols of a frame share one fade, which is 1 without block fading.
size_t ws_link_fade_symbols(const ws_params_t *params);

// Returns the amplifier of resolved settings.
ws_amplifier_t ws_link_amplifier(const ws_params_t *params);

// Returns how far the energy that is sent lies below the Es of `esn0_db`, in dB.
double ws_link_snr_loss_db(const ws_params_t *params);
