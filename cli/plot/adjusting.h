// Applies the options of `plot` to a chart: its axes, overlays, captions and legend.
#pragma once

#include "cli/plot/options.h"
#include "report/plot/chart.h"

// Changes the chart as the options ask, and warns of what it then leaves out.
bool ws_adjust_chart(ws_chart_t *chart, const ws_params_t *options, ws_error_t *error);
