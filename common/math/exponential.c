#include "common/exact_math.h"
#include "common/math/elementary.h"
#include "common/math/tables.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// e^x = 2^exponent * entry * e^rest, where |rest| < 2^-8.5.
typedef struct {
    int exponent;
    ws_dd_t entry, rest;
} reduced_t;

static inline reduced_t reduce(ws_dd_t x) {
    const double rounder = 0x1.8p52; // a sum of this size has no bits after the point
    const double steps = x.high * (WS_EXP_STEPS / 0.6931471805599453) + rounder - rounder;
    const double octaves = steps / WS_EXP_STEPS;
    const ws_dd_t rest = ws_dd_sum(x.high - octaves * ws_ln2_parts[0], -octaves * ws_ln2_parts[1]);
    const int index = (int)((unsigned)(int)steps % WS_EXP_STEPS);
    return (reduced_t){((int)steps - index) / WS_EXP_STEPS, ws_exp2_table[index],
                       ws_dd_sum(rest.high, rest.low + (x.low - octaves * ws_ln2_parts[2]))};
}

static inline ws_scaled_t estimate(ws_dd_t x) {
    const reduced_t reduced = reduce(x);
    const ws_dd_t entry = reduced.entry;
    const double r = reduced.rest.high, square = r * r;
    const double tail =
        reduced.rest.low + square * (1.0 / 2 + r * (1.0 / 6) +
                                     square * (1.0 / 24 + r * (1.0 / 120) + square * (1.0 / 720)));
    const ws_dd_t linear = ws_dd_product(entry.high, r);
    const ws_dd_t sum = ws_dd_ordered_sum(entry.high, linear.high);
    const double low = sum.low + linear.low + entry.low * (1 + r) + entry.high * tail;
    return (ws_scaled_t){ws_dd_ordered_sum(sum.high, low), reduced.exponent};
}

ws_scaled_t ws_exp_quickly(ws_dd_t x) {
    return estimate(x);
}

ws_scaled_t ws_exp_precisely(ws_dd_t x) {
    const reduced_t reduced = reduce(x);
    ws_dd_t series = ws_dd(1);
    for (int n = 10; n > 0; n--)
        series = ws_dd_add(ws_dd(1), ws_dd_multiply(series, ws_dd_over(reduced.rest, n)));
    return (ws_scaled_t){ws_dd_multiply(reduced.entry, series), reduced.exponent};
}

static double power_of_two(int exponent) {
    const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

double ws_scaled_round(ws_scaled_t number) {
    const int half = number.exponent / 2;
    if (number.exponent > WS_TINY_EXPONENT)
        return number.value.high * power_of_two(half) * power_of_two(number.exponent - half);
    // In units of DBL_MIN, subnormal numbers are spaced like the doubles between 1 and 2.
    const ws_dd_t units = ws_dd_times(number.value, power_of_two(number.exponent + 1022));
    return (units.high >= 1 ? units.high : ws_dd_add(ws_dd(1), units).high - 1) * DBL_MIN;
}

static inline double rounded_exp(ws_dd_t x) {
    const ws_scaled_t quick = estimate(x);
    if (abs(quick.exponent) < -WS_TINY_EXPONENT &&
        ws_dd_rounds_surely(quick.value, quick.value.high * 0x1p-66))
        return quick.value.high * power_of_two(quick.exponent);
    return ws_scaled_round(ws_exp_precisely(x));
}

static double beyond_range(double x) {
    return isnan(x) ? NAN : x > 0 ? INFINITY : 0;
}

double ws_exp(double x) {
    return fabs(x) < 750 ? rounded_exp(ws_dd(x)) : beyond_range(x);
}

double ws_exp10(double x) {
    if (x == 23) // this power lies exactly halfway between two doubles, which no series can tell
        return 1e23;
    return fabs(x) < 325 ? rounded_exp(ws_dd_times(ws_ln10, x)) : beyond_range(x);
}
