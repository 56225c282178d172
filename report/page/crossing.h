// The SNR at which a curve falls to a target error rate.
#pragma once

#include "report/plot/chart.h"

typedef struct {
    // The crossing is NaN unless two neighbouring points with errors lie on either side of the
    // target. Its range runs from where the lower edge of the interval band crosses the target to
    // where the upper edge does, plus an allowance for the error of interpolation. Either end may
    // be NaN too.
    double snr_db, low_db, high_db;
    // The last SNR with a rate above the target, and the first with one surely below it, or NaN.
    double above_db, below_db;
} ws_crossing_t;

// Returns where the curve last falls through the target. It interpolates the logarithm of the rate,
// and never extrapolates.
ws_crossing_t ws_crossing_of(const ws_marks_t *marks, double target);
