#include "common/exact_math.h"
#include "common/math/elementary.h"
#include "common/math/tables.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

// The logarithm is octaves * ln 2 + entry + ln(1 + rest) + correction, where |rest| < 2^-8.4.
typedef struct {
    double octaves, rest, correction;
    ws_dd_t entry;
} reduced_t;

// Takes a positive, finite number.
static inline reduced_t reduce(double x) {
    const int boost = x < DBL_MIN ? 54 : 0;
    if (boost)
        x *= 0x1p54;
    // The mantissa is taken between sqrt(1/2) and sqrt(2), so that nothing cancels near x = 1.
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t biased_exponent = (bits + (one - root_half)) >> 52;
    bits = bits + one - (biased_exponent << 52);
    double mantissa;
    memcpy(&mantissa, &bits, sizeof mantissa);
    // The factor has 9 bits and cancels as many of the mantissa, so the rest is exact.
    const int step = (int)(WS_LOG_STEPS / mantissa + 0.5);
    const double factor = (double)step / WS_LOG_STEPS, upper = ws_upper_half(mantissa);
    return (reduced_t){.octaves = (int)biased_exponent - 1023 - boost,
                       .rest = (upper * factor - 1) + (mantissa - upper) * factor,
                       .entry = ws_log_table[step - WS_LOG_FIRST_STEP]};
}

static inline ws_dd_t estimate(const reduced_t *x) {
    const double r = x->rest, square = r * r;
    const double tail =
        square * (-1.0 / 2 + r * (1.0 / 3) +
                  square * (-1.0 / 4 + r * (1.0 / 5) + square * (-1.0 / 6 + r * (1.0 / 7))));
    const ws_dd_t base = ws_dd_ordered_sum(x->octaves * ws_ln2_parts[0], x->entry.high);
    const ws_dd_t sum = ws_dd_ordered_sum(base.high, r);
    const double low = x->octaves * (ws_ln2_parts[1] + ws_ln2_parts[2]) + x->entry.low +
                       x->correction + base.low + sum.low;
    return ws_dd_ordered_sum(sum.high, low + tail);
}

static inline double error_of(const reduced_t *x, ws_dd_t quick) {
    return x->rest * x->rest * 0x1p-50 + fabs(quick.high) * 0x1p-80;
}

static ws_dd_t log_precisely(reduced_t x) {
    ws_dd_t sum = ws_dd(0);
    for (int n = 12; n > 0; n--)
        sum = ws_dd_times(ws_dd_add(ws_dd_over(ws_dd(1), n), ws_dd_negate(sum)), x.rest);
    sum = ws_dd_add(ws_dd_add(sum, ws_dd(x.correction)), x.entry);
    for (int part = 2; part >= 0; part--)
        sum = ws_dd_add(sum, ws_dd(x.octaves * ws_ln2_parts[part]));
    return sum;
}

static inline double rounded_log(reduced_t x) {
    const ws_dd_t quick = estimate(&x);
    return ws_dd_rounds_surely(quick, error_of(&x, quick)) ? quick.high : log_precisely(x).high;
}

static bool is_in_range(double x) {
    return x > 0 && x <= DBL_MAX;
}

static double beyond_range(double x) {
    return x == 0 ? -INFINITY : x > 0 ? INFINITY : NAN;
}

double ws_log(double x) {
    return is_in_range(x) ? rounded_log(reduce(x)) : beyond_range(x);
}

double ws_log1p(double x) {
    if (fabs(x) < 0x1p-54)
        return x;
    if (fabs(x) < 0x1p-9)
        return rounded_log((reduced_t){.rest = x});
    const ws_dd_t sum = ws_dd_sum(1, x);
    if (!is_in_range(sum.high))
        return beyond_range(sum.high);
    reduced_t reduced = reduce(sum.high);
    reduced.correction = sum.low / sum.high;
    return rounded_log(reduced);
}

double ws_log10(double x) {
    if (!is_in_range(x))
        return beyond_range(x);
    const reduced_t reduced = reduce(x);
    const ws_dd_t natural = estimate(&reduced), quick = ws_dd_multiply(natural, ws_inverse_ln10);
    if (ws_dd_rounds_surely(quick, error_of(&reduced, natural) / 2))
        return quick.high;
    return ws_dd_multiply(log_precisely(reduced), ws_inverse_ln10).high;
}
