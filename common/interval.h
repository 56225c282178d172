// 95 % confidence intervals of error rates. They decide when a point stops, so they use only
// arithmetic that is the same everywhere.
#pragma once

#include "common/tally.h"

// All NaN without a trial.
typedef struct {
    double value, low, high;
} ws_interval_t;

// As three figures of a model's report. Returns the place after them.
static inline double *ws_interval_put(double *figures, ws_interval_t interval) {
    *figures++ = interval.value;
    *figures++ = interval.low;
    *figures++ = interval.high;
    return figures;
}

// Wilson's score interval, for independent trials.
ws_interval_t ws_binomial_interval(uint64_t errors, uint64_t trials);

ws_interval_t ws_fer_interval(const ws_cell_t *tally);

// What the frames without error deliver, if all of them together would deliver `peak`.
ws_interval_t ws_goodput_interval(const ws_cell_t *tally, double peak);

// Wilson's interval on as many independent bits as would give the variance seen between frames.
// `burst_bits` is the most bits that can fail together; it bounds that variance, and stands in
// for it where there are no errors to measure it on.
ws_interval_t ws_ber_interval(const ws_cell_t *tally, uint64_t burst_bits);

// Student's interval about `value`, from the moments of the replicas' own values. Its ends are NaN
// with fewer than two.
ws_interval_t ws_replica_interval(double value, const ws_cell_t moments[WS_MOMENT_CELLS]);

// The same for an error rate. It stays within 0 and 1, and covers `least`, the interval for
// independent frames, so that replicas without errors still give an upper bound.
ws_interval_t ws_replica_rate_interval(ws_interval_t least,
                                       const ws_cell_t moments[WS_MOMENT_CELLS]);
