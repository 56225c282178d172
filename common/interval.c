#include "common/interval.h"

#include <math.h>

static const double Z_95 = 1.959963984540054;

static ws_interval_t wilson(double rate, double trials) {
    const double spread = Z_95 * Z_95 / trials;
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

// Student's t over the normal quantile: Abramowitz and Stegun 26.7.5, to the third term.
static double student_widening(double degrees) {
    const double z2 = Z_95 * Z_95;
    const double g1 = (z2 + 1) / 4;
    const double g2 = ((5 * z2 + 16) * z2 + 3) / 96;
    const double g3 = (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384;
    return 1 + (g1 + (g2 + g3 / degrees) / degrees) / degrees;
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
        const double widening = student_widening(degrees);
        const double variance = scatter * frames / (frames - 1) * widening * widening;
        inflation = fmin(inflation, fmax(1, variance / (errors * (1 - rate))));
    }
    return wilson(rate, bits / inflation);
}

// The series is off by less than 1e-4 of the quantile beyond the table.
static double student_quantile(double degrees) {
    static const double FEW[] = {12.70620474, 4.30265273, 3.18244631, 2.77644511, 2.57058184,
                                 2.44691185,  2.36462425, 2.30600414, 2.26215716, 2.22813885};
    const size_t count = sizeof FEW / sizeof FEW[0];
    return degrees <= (double)count ? FEW[(size_t)degrees - 1] : Z_95 * student_widening(degrees);
}

ws_interval_t ws_replica_interval(double value, const ws_cell_t moments[WS_MOMENT_CELLS]) {
    const double count = moments[WS_MOMENT_COUNT].sum, sum = moments[WS_MOMENT_SUM].sum;
    if (!(count >= 2))
        return (ws_interval_t){value, NAN, NAN};
    const double scatter = moments[WS_MOMENT_SQUARES].sum - sum * sum / count;
    const double half_width =
        scatter > 0 ? student_quantile(count - 1) * sqrt(scatter / (count - 1) / count) : 0;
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
