// What a model reports of a point's prefix: its figures and its time series. A plug-in may take
// long over them or hang, so its are computed on a thread of their own.
#pragma once

#include "coordinator/job/figures.h"
#include "sweep/stop_rule.h"

typedef struct ws_point_report ws_point_report_t;

// Starts on a copy of the prefix. The point must outlive the report.
ws_point_report_t *ws_point_report_new(const ws_point_t *point, const ws_prefix_t *prefix,
                                       bool has_series);

// Waits for a plug-in that has not answered, for a second at the most.
void ws_point_report_destroy(ws_point_report_t *report);

// Waits up to `wait_ms` for the report, and tells whether it is there.
bool ws_point_report_await(ws_point_report_t *report, int wait_ms);

// Gives up on a plug-in that has not answered, without waiting.
void ws_point_report_abandon(ws_point_report_t *report);

// The prefix that it is about.
const ws_prefix_t *ws_point_report_prefix(const ws_point_report_t *report);

// Its figures, as ws_figures_new gives them.
const ws_figure_t *ws_point_report_figures(const ws_point_report_t *report);

// The values of the series, line by line; NULL if they were not asked for.
const double *ws_point_report_series(const ws_point_report_t *report);
