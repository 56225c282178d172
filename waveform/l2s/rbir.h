// Received bit information rate: the mutual information of a constellation on complex AWGN, and the
// effective SINR that has the same mean information as a set of SINRs.
#pragma once

#include "waveform/dsp/modem.h"

typedef struct ws_rbir ws_rbir_t;

// Of BPSK or a square QAM. The first call for each integrates its curve, and any thread may share
// it.
const ws_rbir_t *ws_rbir_curve(ws_modulation_t modulation);

// For the tests: the information of a symbol, at a linear SNR.
double ws_rbir_bits(const ws_rbir_t *curve, float snr);

// The least SNR at which any code of this rate can work.
double ws_rbir_limit_db(const ws_rbir_t *curve, double code_rate);

// alpha F^-1(mean of F(sinr / beta)) in dB. It stops rising where F is within 1e-9 bit of its top.
float ws_rbir_db(const ws_rbir_t *curve, const float *sinr, size_t count, float alpha, float beta);
