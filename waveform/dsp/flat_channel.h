// A channel without delay spread, followed by a receiver that knows the fading and divides it out.
// The fading has unit mean power and is drawn afresh for every symbol.
#pragma once

#include "waveform/dsp/symbols.h"

typedef struct {
    float noise_sigma;   // of I, and of Q
    float direct;        // the amplitude of the part that does not fade
    float scatter_sigma; // of each half of the part that does; 0 for none
} ws_flat_channel_t;

ws_flat_channel_t ws_awgn_channel(double noise_power);

// `k_factor` is the direct over the scattered power; 0 gives Rayleigh fading.
ws_flat_channel_t ws_rician_channel(double noise_power, double k_factor);

void ws_flat_channel_apply(const ws_flat_channel_t *channel, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols);
