// 95 % confidence intervals of error rates. They decide when a point stops, so they use only
// arithmetic that is the same everywhere.
#pragma once

#include "common/tally.h"

// An estimate and the ends of its interval. All three are NaN if there was no trial.
typedef struct {
    double value, low, high;
} ws_interval_t;

// Writes the value, the low end and the high end as three figures of a model's report. Returns a
// pointer to the figure after them.
static inline double *ws_interval_put(double *figures, ws_interval_t interval) {
    *figures++ = interval.value;
    *figures++ = interval.low;
    *figures++ = interval.high;
    return figures;
}

// Returns the error rate of independent trials, with Wilson's score interval.
ws_interval_t ws_binomial_interval(uint64_t errors, uint64_t trials);

// Returns a tally's frame error rate (BLER or PER), with Wilson's score interval.
ws_interval_t ws_fer_interval(const ws_cell_t *tally);

// Returns the throughput of the frames without error, `peak` * (1 - FER), with its interval.
ws_interval_t ws_goodput_interval(const ws_cell_t *tally, double peak);

// Returns a tally's bit error rate with its interval. Bit errors come in bursts, so this is
// Wilson's interval on as many independent bits as would give the variance seen between frames.
// `burst_bits` is the most bits that can fail together, or WS_WHOLE_FRAMES. It bounds that
// variance, and stands in for it where there are no errors to measure it on.
ws_interval_t ws_ber_interval(const ws_cell_t *tally, uint64_t burst_bits);

// Returns Student's interval about `value`, from the moments of the replicas' own values. Its ends
// are NaN with fewer than two replicas.
ws_interval_t ws_replica_interval(double value, const ws_cell_t moments[WS_MOMENT_CELLS]);

// Returns Student's interval for an error rate, within 0 and 1. It is widened to cover `least`, the
// interval for independent frames, so that replicas without errors still give an upper bound.
ws_interval_t ws_replica_rate_interval(ws_interval_t least,
                                       const ws_cell_t moments[WS_MOMENT_CELLS]);
