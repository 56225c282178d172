// What the legend calls each line of a limit.
#pragma once

#include "report/plot/chart.h"

// What is known of one of the chart's curves.
typedef struct {
    bool is_described;
    ws_coded_link_t link;
    ws_limit_figure_t figure;
    const char *column;
    bool has_line[WS_LIMIT_KINDS];
    size_t lines[WS_LIMIT_KINDS]; // their positions in the chart
} ws_limited_curve_t;

// Names each line by its kind, and by what it depends on and the curves differ in. `curves` has an
// item for each of the chart's.
void ws_label_limit_lines(ws_chart_t *chart, const ws_limited_curve_t *curves);
