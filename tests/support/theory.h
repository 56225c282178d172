// Closed forms, worked out apart from the code under test.
#pragma once

// The upper tail of the standard normal distribution.
double gaussian_tail(double x);

// Of Gray mapping with nearest-point decisions. `bits_per_symbol` is 1 (BPSK), 3 (8-PSK) or even
// (square QAM). `k_factor` is Rice's: 0 for Rayleigh fading, and INFINITY for none.
double uncoded_ber(int bits_per_symbol, double ebn0_db, double k_factor);
double uncoded_ser(int bits_per_symbol, double ebn0_db, double k_factor);
