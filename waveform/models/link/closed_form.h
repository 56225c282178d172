// The error rates of uncoded links in theory, for plots and for the tests. They share no code with
// the model, and no result depends on them, so they may use libm.
#pragma once

// Of Gray mapping with nearest-point decisions. `bits_per_symbol` is 1 (BPSK), 3 (8-PSK) or even
// (square QAM). `k_factor` is Rice's: 0 for Rayleigh fading, and INFINITY for none.
double ws_uncoded_ber(int bits_per_symbol, double ebn0_db, double k_factor);
double ws_uncoded_ser(int bits_per_symbol, double ebn0_db, double k_factor);
