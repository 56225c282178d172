#include "common/interval.h"

#include "common/quantiles.h"

#include <math.h>

static ws_interval_t wilson(double rate, double trials) {
    const double spread = WS_Z_95 * WS_Z_95 / trials;
    const double centre = rate + spread / 2;
    const double half_width = sqrt(spread * (rate * (1 - rate) + spread / 4));
    return (ws_interval_t){rate, rate > 0 ? (centre - half_width) / (1 + spread) : 0,
                           rate < 1 ? (centre + half_width) / (1 + spread) : 1};
}

ws_interval_t ws_binomial_interval(uint64_t errors, uint64_t trials) {
    if (trials == 0)
        return (ws_interval_t){NAN, NAN, NAN};
    return wilson((double)errors / (double)trials, (double)trials);
}

ws_interval_t ws_fer_interval(const ws_cell_t *tally) {
    return ws_binomial_interval(tally[WS_FRAME_ERRORS].count, tally[WS_FRAMES].count);
}

ws_interval_t ws_goodput_interval(const ws_cell_t *tally, double peak) {
    const ws_interval_t fer = ws_fer_interval(tally);
    return (ws_interval_t){peak * (1 - fer.value), peak * (1 - fer.high), peak * (1 - fer.low)};
}

ws_interval_t ws_ber_interval(const ws_cell_t *tally, uint64_t burst_bits) {
    const double frames = (double)tally[WS_FRAMES].count, bits = (double)tally[WS_BITS].count;
    const double errors = (double)tally[WS_BIT_ERRORS].count;
    if (bits == 0)
        return (ws_interval_t){NAN, NAN, NAN};
    const double rate = errors / bits;
    const double scatter = tally[WS_BIT_ERRORS_SQUARED].sum - errors * errors / frames;

    // The variance of the error count, over that of independent bits.
    double inflation = burst_bits == WS_WHOLE_FRAMES
                           ? fmax(bits / frames, tally[WS_BIT_ERRORS_SQUARED].sum / fmax(errors, 1))
                           : (double)burst_bits;
    // Only wrong frames tell how long bursts are, so it is their number that limits the estimate.
    const double degrees = (double)tally[WS_FRAME_ERRORS].count - 1;
    if (degrees >= 1 && scatter > 0) {
        const double widening = ws_student_widening(degrees);
        const double variance = scatter * frames / (frames - 1) * widening * widening;
        inflation = fmin(inflation, fmax(1, variance / (errors * (1 - rate))));
    }
    return wilson(rate, bits / inflation);
}

ws_interval_t ws_replica_interval(double value, const ws_cell_t moments[WS_MOMENT_CELLS]) {
    const double count = moments[WS_MOMENT_COUNT].sum, sum = moments[WS_MOMENT_SUM].sum;
    if (!(count >= 2))
        return (ws_interval_t){value, NAN, NAN};
    const double scatter = moments[WS_MOMENT_SQUARES].sum - sum * sum / count;
    const double half_width =
        scatter > 0 ? ws_student_quantile(count - 1) * sqrt(scatter / (count - 1) / count) : 0;
    return (ws_interval_t){value, value - half_width, value + half_width};
}

ws_interval_t ws_replica_rate_interval(ws_interval_t least,
                                       const ws_cell_t moments[WS_MOMENT_CELLS]) {
    const ws_interval_t seen = ws_replica_interval(least.value, moments);
    if (isnan(seen.low))
        return seen;
    return (ws_interval_t){seen.value, fmax(0, fmin(seen.low, least.low)),
                           fmin(1, fmax(seen.high, least.high))};
}
