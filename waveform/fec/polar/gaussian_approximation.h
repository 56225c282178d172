// The Gaussian approximation of density evolution: each LLR is taken to be Gaussian, with a
// variance of twice its mean, so that the mean alone says how reliable it is.
#pragma once

#include <stddef.h>

// A mean that stands for a bit which the receiver knows.
#define WS_POLAR_KNOWN_MEAN 1e30

// Turns the mean LLRs of a codeword's bits into those that successive cancellation sees at the
// inputs of the transform. The length is a power of two.
void ws_polar_evolve_means(double *means, size_t length);

// What a symbol goes through. Its mean power is 1, of which the rest does not fade.
typedef struct {
    double esn0; // a ratio of powers
    size_t symbol_bits;
    double scattered_power; // 0 without fading, and 1 for Rayleigh's
} ws_polar_channel_t;

// Returns the mean LLR of BPSK on AWGN that is about as good as a bit on this channel. It is exact
// for BPSK and QPSK without fading.
double ws_polar_channel_mean(const ws_polar_channel_t *channel);

// Returns the mean LLR of BPSK on AWGN for which 1 - tanh(LLR / 2) has this mean.
double ws_polar_mean_of_phi(double phi);
