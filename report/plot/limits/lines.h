// Adding the limits of theory to a chart, with one line for all curves that share a limit.
#pragma once

#include "report/plot/chart.h"
#include "report/plot/limits/request.h"

// Adds the lines that the request wants and that hold for the chart's curves, and notes in the
// request what is left out. The chart's sheet must still exist. Call it once for a chart.
void ws_chart_add_limits(ws_chart_t *chart, ws_database_t *database, ws_limit_request_t *request);
