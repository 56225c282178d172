// The marks of a limit's line.
#pragma once

#include "report/plot/chart.h"

// Fills in the place of a line whose kind is set, on the axes of a chart that has its curves. Fails
// if the limit lies at no x.
bool ws_limit_trace(ws_limit_line_t *line, const ws_limit_curve_t *limit,
                    const ws_coded_link_t *link, ws_limit_figure_t figure, const ws_chart_t *chart,
                    ws_error_t *error);

// Returns whether two lines are of one kind, and lie in one place as far as they are computed.
bool ws_limit_lines_coincide(const ws_limit_line_t *a, const ws_limit_line_t *b);
