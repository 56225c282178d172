// A flat channel: AWGN, or Rayleigh or Rician fading with AWGN. The receiver knows the fading and
// divides it out. The fading has unit mean power and is independent from symbol to symbol.
#pragma once

#include "waveform/dsp/symbols.h"

typedef struct {
    float noise_sigma;   // the standard deviation of the noise in I, and in Q
    float direct;        // the amplitude of the line-of-sight part
    float scatter_sigma; // the deviation of the scattered part in I, and in Q; 0 for no fading
} ws_flat_channel_t;

// Returns a channel that only adds noise. `noise_power` is N0, the variance of I and Q together,
// which is 1 / (Es/N0) for symbols of unit energy.
ws_flat_channel_t ws_awgn_channel(double noise_power);

// Returns a fading channel with noise of power N0. `k_factor` is the line-of-sight power over the
// scattered power, not in dB; 0 gives Rayleigh fading.
ws_flat_channel_t ws_rician_channel(double noise_power, double k_factor);

// Replaces the symbols with the received, equalised ones, drawing from the two streams. With fading
// it also sets their `gain`, by which the demapper weights the soft bits.
void ws_flat_channel_apply(const ws_flat_channel_t *channel, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols);
