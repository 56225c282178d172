// What a series asks about its curves: where they lie, and where a figure crosses some targets.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { WS_MAX_TARGETS = 16 };

typedef struct {
    size_t axis;       // the model's parameter along which the curves run
    bool is_automatic; // a search places the points; otherwise they are a plain grid

    // These are for a search that draws the whole curve.
    bool draws_curve;
    bool follows_figure; // the first of `precision_of`, in place of the error rates
    double top_fer;      // the curve starts at the last point with about this FER
    bool is_dense;       // it has a point at every whole unit of the axis, and no others

    size_t figure; // numbered as in sweep/figures/intervals.h
    double targets[WS_MAX_TARGETS];
    size_t target_count;
    double tolerance;    // in the unit of the axis, or in dB if that is logarithmic
    bool is_logarithmic; // the search's lattice is
} ws_question_t;
