// One frame of a batch's matrices, in double precision.
#pragma once

#include "seedtable/table.h"
#include "waveform/mimo/rows.h"

#include <complex.h>

// Returns one frame's number of a row.
static inline double complex lane_of(const ws_complex_row_t *row, size_t frame) {
    return row->re[frame] + I * row->im[frame];
}

// Returns the squared magnitude.
static inline double power_of(double complex x) {
    return creal(x * conj(x));
}

// <a, b>, which conjugates b.
static inline double complex lane_dot(const ws_complex_row_t *a, const ws_complex_row_t *b,
                                      size_t length, size_t frame) {
    double complex sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += lane_of(a + i, frame) * conj(lane_of(b + i, frame));
    return sum;
}

// Returns the first stream of block 0 of a seed.
static inline ws_stream_t stream_of_seed(uint64_t seed) {
    const ws_xoshiro_t entry = ws_seed_entry(seed, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, 0);
    return stream;
}
