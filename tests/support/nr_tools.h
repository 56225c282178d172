// Model `nr` and its parts in tests.
#pragma once

#include "tests/support/lanes.h"
#include "tests/support/simulate.h"
#include "waveform/dsp/planes.h"

// The model's figures, in their order, and the residual BLER.
typedef struct {
    double mbps, share, first_fer, transmissions, iterations, error_db, distortion_db, mcs, layers;
    double peak_mbps, tbs_bits, code_blocks, coded_bits, required_share, required_snr_db;
    double fer;
} nr_figures_t;

// Folds so many blocks of seed 1. `format` gives the settings, separated by spaces.
nr_figures_t run_nr(uint64_t blocks, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Returns the SNR at which the throughput's share crosses `share`, by the secant method on the same
// blocks, from two SNRs 1 dB apart.
double nr_crossing_db(uint64_t blocks, const char *settings, double share, double guess_db);

// Returns one value of some planes.
static inline double complex value_of(ws_planes_t planes, size_t plane, size_t at) {
    const ws_complex_t value = ws_planes_get(planes, plane, at);
    return value.re + I * value.im;
}

// Sets one value of some planes.
static inline void set_value(ws_planes_t planes, size_t plane, size_t at, double complex value) {
    ws_planes_set(planes, plane, at, (ws_complex_t){(float)creal(value), (float)cimag(value)});
}

// Creates planes of Gaussian values of this power, with zero padding.
ws_planes_t random_planes(ws_stream_t *stream, size_t count, size_t length, double power);
