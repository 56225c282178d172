// The band of a curve's intervals, cut to the frame. gnuplot fills the wrong area if it must cut a
// band itself.
#pragma once

#include "report/plot/frame.h"

// Returns the corners of the band within the frame, without their `y`. Release the items with
// free().
ws_marks_t ws_band_in_frame(const ws_chart_t *chart, ws_frame_t frame, const ws_marks_t *marks);
