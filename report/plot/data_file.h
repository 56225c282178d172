// The numbers of a chart as CSV.
#pragma once

#include "report/plot/chart.h"

// Writes a row for each point of the curves, their closed forms and the overlays.
void ws_chart_write_csv(FILE *to, const ws_chart_t *chart);
