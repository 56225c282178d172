// Draws and samples the channels of fading.h, in double precision.
#pragma once

#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "waveform/channel/fading.h"

typedef struct {
    ws_fading_t *fading;
    ws_stream_t stream;
    size_t taps, pairs;
    float *re, *im; // of exactly the promised size, so that a sanitizer sees any excess
} fading_bench_t;

// Returns the settings of a downlink with 100 Hz and, where that applies, 100 ns.
static inline ws_fading_config_t fading_config(ws_fading_model_t model, size_t tx, size_t rx) {
    return (ws_fading_config_t){.model = model,
                                .delay_spread_ns = 100,
                                .doppler_hz = 100,
                                .tx_antennas = tx,
                                .rx_antennas = rx};
}

// Creates a channel, with a stream that is always the same.
static inline fading_bench_t open_fading(ws_fading_config_t config) {
    ws_error_t error = {0};
    fading_bench_t bench = {.fading = ws_fading_new(&config, &error), .stream = stream_of_seed(1)};
    assert_string_equal(error.text, "");
    bench.taps = ws_fading_taps(bench.fading);
    bench.pairs = config.tx_antennas * config.rx_antennas;
    bench.re = calloc(bench.pairs * bench.taps, sizeof(float));
    bench.im = calloc(bench.pairs * bench.taps, sizeof(float));
    return bench;
}

// Frees what the bench holds.
static inline void close_fading(fading_bench_t *bench) {
    ws_fading_destroy(bench->fading);
    free(bench->re);
    free(bench->im);
}

// Computes the gains at a time.
static inline void sample_fading(fading_bench_t *bench, double time_s) {
    ws_fading_gains(bench->fading, time_s, bench->re, bench->im);
}

// Draws a realisation, and computes its gains at a time.
static inline void draw_fading(fading_bench_t *bench, double time_s) {
    ws_fading_draw(bench->fading, &bench->stream);
    sample_fading(bench, time_s);
}

// Returns one of the gains that were computed last.
static inline double complex gain_of(const fading_bench_t *bench, size_t pair, size_t tap) {
    return bench->re[pair * bench->taps + tap] + I * bench->im[pair * bench->taps + tap];
}

// Measures each tap's mean power over the pairs of antennas, and returns the sum.
static inline double measure_powers(fading_bench_t *bench, size_t draws, double *powers) {
    double sum = 0;
    memset(powers, 0, bench->taps * sizeof *powers);
    for (size_t draw = 0; draw < draws; draw++) {
        draw_fading(bench, 0);
        for (size_t pair = 0; pair < bench->pairs; pair++)
            for (size_t tap = 0; tap < bench->taps; tap++)
                powers[tap] += power_of(gain_of(bench, pair, tap)) / (double)(draws * bench->pairs);
    }
    for (size_t tap = 0; tap < bench->taps; tap++)
        sum += powers[tap];
    return sum;
}

// Prints the largest error that a test found, and fails if it is above the limit.
static inline void assert_largest_error(const char *what, double error, double limit) {
    print_message("%s: off by at most %.2g\n", what, error);
    assert_between(error, 0, limit);
}

// Returns the larger error. Unlike fmax, it keeps a NaN.
static inline double worse(double a, double b) {
    return isnan(a) || a > b ? a : b;
}
