// Arithmetic on sums of two doubles, which carry about 106 bits. It relies on each operation being
// rounded by itself, as the build's flags ensure. Factors must be well below 2^996.
#pragma once

#include <float.h>
#include <stdbool.h>

_Static_assert(FLT_EVAL_METHOD == 0 || FLT_EVAL_METHOD == 16, "doubles must have no excess bits");

// The number high + low, where `high` is the double nearest to it.
typedef struct {
    double high, low;
} ws_dd_t;

// Returns x as a double-double.
static inline ws_dd_t ws_dd(double x) {
    return (ws_dd_t){x, 0};
}

// Returns a + b exactly, if a is zero or no smaller in size than b.
static inline ws_dd_t ws_dd_ordered_sum(double a, double b) {
    const double sum = a + b;
    return (ws_dd_t){sum, b - (sum - a)};
}

// Returns a + b exactly.
static inline ws_dd_t ws_dd_sum(double a, double b) {
    const double sum = a + b, b_share = sum - a;
    return (ws_dd_t){sum, (a - (sum - b_share)) + (b - b_share)};
}

// Returns the leading 26 bits of x, rounded. The rest of x also fits in 26 bits.
static inline double ws_upper_half(double x) {
    const double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
}

// Returns a * b exactly, by Dekker's method.
static inline ws_dd_t ws_dd_product(double a, double b) {
    const double a1 = ws_upper_half(a), a2 = a - a1, b1 = ws_upper_half(b), b2 = b - b1;
    const double product = a * b;
    return (ws_dd_t){product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2};
}

// Returns -a.
static inline ws_dd_t ws_dd_negate(ws_dd_t a) {
    return (ws_dd_t){-a.high, -a.low};
}

// Returns a + b, to within 2^-104 of the larger one.
static inline ws_dd_t ws_dd_add(ws_dd_t a, ws_dd_t b) {
    const ws_dd_t sum = ws_dd_sum(a.high, b.high);
    return ws_dd_ordered_sum(sum.high, sum.low + (a.low + b.low));
}

// Returns a * b.
static inline ws_dd_t ws_dd_times(ws_dd_t a, double b) {
    const ws_dd_t product = ws_dd_product(a.high, b);
    return ws_dd_ordered_sum(product.high, product.low + a.low * b);
}

// Returns a * b.
static inline ws_dd_t ws_dd_multiply(ws_dd_t a, ws_dd_t b) {
    const ws_dd_t product = ws_dd_product(a.high, b.high);
    return ws_dd_ordered_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

// Returns a / b.
static inline ws_dd_t ws_dd_over(ws_dd_t a, double b) {
    const double quotient = a.high / b;
    const ws_dd_t back = ws_dd_product(quotient, b);
    return ws_dd_ordered_sum(quotient, (a.high - back.high - back.low + a.low) / b);
}

// Tells whether all numbers within `error` of the estimate round to the same double.
static inline bool ws_dd_rounds_surely(ws_dd_t estimate, double error) {
    return estimate.high + (estimate.low + error) == estimate.high + (estimate.low - error);
}
