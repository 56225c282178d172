// The part of a CDF that a log axis has no place for.
#pragma once

#include "report/plot/chart.h"

// A bin that reaches down to 0 would stand at its upper edge, as if that had been measured. This
// moves it from the marks to the curve's `share_left_of_axis` and label. Call it once, when the
// axes are chosen. It leaves other charts alone.
void ws_chart_set_zeros_aside(ws_chart_t *chart);
