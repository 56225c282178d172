// The received bit information rate (RBIR) mapping: the mutual information of a constellation on
// complex AWGN, and the effective SINR that has the same mean information as a set of SINRs.
#pragma once

#include "waveform/dsp/modem.h"

typedef struct ws_rbir ws_rbir_t;

// Returns the curve of mutual information against SNR, for BPSK or a square QAM. The first call for
// a modulation computes it. Threads may share the curve, and it is never freed.
const ws_rbir_t *ws_rbir_curve(ws_modulation_t modulation);

// Returns the mutual information in bits per symbol at a linear SNR. Only the tests use it.
double ws_rbir_bits(const ws_rbir_t *curve, float snr);

// Returns the least SNR in dB at which any code of this rate can work on the constellation.
double ws_rbir_limit_db(const ws_rbir_t *curve, double code_rate);

// Returns the effective SINR in dB of `count` linear SINRs: alpha F^-1(mean of F(sinr / beta)),
// where F is the curve. The result stops rising where F is within 1e-9 bit of its maximum.
float ws_rbir_db(const ws_rbir_t *curve, const float *sinr, size_t count, float alpha, float beta);
