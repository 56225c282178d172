// The error rates of uncoded links in theory, for plots and for the tests. They share no code with
// the model, and no result depends on them, so they may use libm.
#pragma once

// Here the mapping is Gray's, and the receiver decides for the nearest point. `bits_per_symbol` is
// 1 (BPSK), 3 (8-PSK) or even (square QAM). `k_factor` is the Rician K factor as a ratio: 0 for
// Rayleigh fading, and INFINITY for no fading.

// Returns the bit error rate.
double ws_uncoded_ber(int bits_per_symbol, double ebn0_db, double k_factor);

// Returns the symbol error rate.
double ws_uncoded_ser(int bits_per_symbol, double ebn0_db, double k_factor);
