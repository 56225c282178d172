// The part of a CDF that a log axis cannot show, since it lies at 0 or below.
#pragma once

#include "report/plot/chart.h"

// Moves the bins that reach down to 0 from each CDF's marks to its `share_left_of_axis` and its
// label. They would otherwise be drawn at their upper edge, as if that had been measured. Call it
// once, after the axes are chosen. It changes only a chart of CDFs with a log x axis.
void ws_chart_set_zeros_aside(ws_chart_t *chart);
