// Where a curve crosses a target, with a 95 % interval. It is the one method for searches, for the
// table of thresholds and for reports; docs/thresholds.md describes it.
#pragma once

#include "common/interval.h"

#define WS_NO_SAMPLE SIZE_MAX

// A point of a curve. The ends of its interval may be NaN, but not its value.
typedef struct {
    double x;
    ws_interval_t y;
} ws_sample_t;

typedef struct {
    const ws_sample_t *samples; // in the order of x
    size_t count;
    bool is_rate;  // the figure is an error rate
    bool is_log_x; // every x is positive, and the curve is drawn over its decibels
} ws_samples_t;

// A sample lies before the crossing if its figure has not reached the target, and else after it.
typedef struct {
    // The value is NaN unless samples on both sides give one. An end is NaN unless a sample lies
    // surely on that side of the target. Without a value, the ends are just those samples.
    ws_interval_t x;
    // The larger distance from the value to an end, or NaN if one is missing. On a logarithmic axis
    // it is in dB, as are the errors below.
    double error;
    bool rises;         // else the figure falls, or is taken to
    bool has_direction; // that is sure

    // The samples that the value is interpolated between or, without a value, the last before and
    // the first after it. A rate of 0 whose bound is above the target counts as neither.
    size_t before, after;
    // What the interval is made of: the error that each of those two brings, and that of the
    // curve's unknown shape between them.
    double before_error, after_error, shape_error;
    bool has_third; // a third sample has shown how the curve bends
} ws_crossing_t;

// Returns where the curve last crosses the target. It never extrapolates.
ws_crossing_t ws_crossing_of(const ws_samples_t *curve, double target);

// Returns the place of an x on the scale of the axis: x itself, or its decibels.
double ws_along_axis(const ws_samples_t *curve, double x);

// Returns the scale on which a curve is close to a straight line: the figure itself, or the normal
// quantile of an error rate.
double ws_straightened(const ws_samples_t *curve, double y);

// Returns whether the sample has a place on that scale, which a rate of 0 or 1 has not.
bool ws_is_on_scale(const ws_samples_t *curve, size_t index);
