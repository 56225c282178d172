// 95 % confidence intervals of error rates. They decide when a point stops, so they use only
// arithmetic that is the same everywhere.
#pragma once

#include "common/tally.h"

// All NaN without a trial.
typedef struct {
    double value, low, high;
} ws_interval_t;

// Wilson's score interval, for independent trials.
ws_interval_t ws_binomial_interval(uint64_t errors, uint64_t trials);

ws_interval_t ws_fer_interval(const ws_cell_t *tally);

// What the frames without error deliver, if all of them together would deliver `peak`.
ws_interval_t ws_goodput_interval(const ws_cell_t *tally, double peak);

// Wilson's interval on as many independent bits as would give the variance seen between frames.
// `burst_bits` is the most bits that can fail together; it bounds that variance, and stands in
// for it where there are no errors to measure it on.
ws_interval_t ws_ber_interval(const ws_cell_t *tally, uint64_t burst_bits);
