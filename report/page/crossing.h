// The SNR at which a curve falls to a target error rate.
#pragma once

#include "report/plot/chart.h"

typedef struct {
    // NaN unless two neighbours with errors lie on either side of the target. The ends are where
    // the edges of the interval band cross it, widened by what the bend of the curve has added.
    // They may be NaN too.
    double snr_db, low_db, high_db;
    // What is known otherwise; either may be NaN.
    double above_db, below_db;
} ws_crossing_t;

// Interpolates the logarithm of the rate, at the last crossing, and never beyond the points.
ws_crossing_t ws_crossing_of(const ws_marks_t *marks, double target);
