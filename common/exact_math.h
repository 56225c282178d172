// Elementary functions that give the same bits on every processor, which those of libm do not. Use
// them wherever a value can reach a result. They are meant for set-up code, not for inner loops.
#pragma once

// Returns e to the power of x.
double ws_exp(double x);

// Returns the natural logarithm of x.
double ws_log(double x);

// Returns the natural logarithm of 1 + x, accurately even for a tiny x.
double ws_log1p(double x);

// Returns the sine of pi * x.
double ws_sin_pi(double x);

// Returns the cosine of pi * x.
double ws_cos_pi(double x);

// Converts decibels to a ratio of powers.
double ws_from_db(double db);

// Converts a ratio of powers to decibels.
double ws_to_db(double ratio);

// Returns Q(z), the probability that a standard normal variable exceeds z.
double ws_gaussian_tail(double z);

#define WS_PI 3.14159265358979323846
