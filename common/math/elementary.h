// What the functions of common/exact_math.h are made of.
//
// Each function reduces its argument with a table, and sums a Taylor series for the rest. It first
// makes a quick estimate, mostly in doubles, with a bound on its error. In the few cases in a
// thousand where that leaves the rounding in doubt, it sums the series again in double-double, to
// about 95 bits. This is Ziv's strategy. The result is the double nearest to the true value, unless
// that lies within 2^-40 units in the last place of halfway between two doubles.
//
// A result that is no number is always the constant NAN, since processors differ in the sign of the
// NaN that their arithmetic makes.
#pragma once

#include "common/math/double_double.h"

// Returns 10 to the power of x.
double ws_exp10(double x);

// Returns the logarithm of x to base 10.
double ws_log10(double x);

// Returns the complementary error function of x.
double ws_erfc(double x);

// The number value * 2^exponent, which may lie beyond the range of doubles.
typedef struct {
    ws_dd_t value;
    int exponent;
} ws_scaled_t;

// From this exponent down, a scaled number may be subnormal, and then rounds to fewer bits.
enum { WS_TINY_EXPONENT = -1000 };

// Returns e^x, for |x| < 1000, with a relative error below 2^-67.
ws_scaled_t ws_exp_quickly(ws_dd_t x);

// Returns e^x, for |x| < 1000, with a relative error below 2^-95.
ws_scaled_t ws_exp_precisely(ws_dd_t x);

// Returns the double nearest to a positive number, which may be subnormal, zero or infinite.
double ws_scaled_round(ws_scaled_t number);
