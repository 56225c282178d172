// What a receiver does not learn of equally likely points in Gaussian noise.
#pragma once

#include "waveform/dsp/constellation.h"

// The mean and the variance of -log2 P(x | y). The mutual information is the bits of a symbol less
// that mean, and the dispersion is that variance.
typedef struct {
    double mean_bits, variance_bits2;
} ws_equivocation_t;

// The 2^bits points of a constellation, or of one of its two arms.
typedef struct {
    ws_constellation_point_t *points; // by their labels
    size_t bits;
    bool is_real; // only `i` counts
} ws_point_set_t;

// Computes it at this Es/N0, for an Es of 1, to about 1e-11 bits where it is small. With
// `is_bitwise` the mean is the sum over the label's bits, each taken by itself as in BICM, and the
// variance is 0.
ws_equivocation_t ws_equivocation_of(const ws_point_set_t *set, double esn0_db, bool is_bitwise);
