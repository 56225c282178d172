// The quantiles behind the confidence intervals, with the same bits on every system.
#pragma once

// The normal quantile of a two-sided 95 % interval.
#define WS_Z_95 1.959963984540054

// Returns Student's quantile of a two-sided 95 % interval, for a whole number of degrees of
// freedom.
double ws_student_quantile(double degrees);

// Returns roughly the ratio of that quantile to WS_Z_95. It is too low for few degrees of freedom.
double ws_student_widening(double degrees);

// Returns the value below which a standard normal variable lies with the probability `share`, which
// must be between 0 and 1.
double ws_normal_quantile(double share);
