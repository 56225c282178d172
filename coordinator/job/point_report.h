// What a model reports of a point's prefix: its figures and its time series. A plug-in may take
// long over them or hang, so for a plug-in they are computed on a thread of their own.
#pragma once

#include "coordinator/job/figures.h"
#include "sweep/sweep.h"

typedef struct ws_point_report ws_point_report_t;

// Starts to compute the report of a copy of the prefix, after loading the batches that its
// intervals need; without a `source`, it has no such intervals. The point must outlive the report.
ws_point_report_t *ws_point_report_new(const ws_sweep_point_t *entry, const ws_prefix_t *prefix,
                                       const ws_prefix_source_t *source, bool has_series);

// Destroys the report. It waits for a plug-in that has not answered, for a second at the most.
void ws_point_report_destroy(ws_point_report_t *report);

// Waits up to `wait_ms` for the report, and returns whether it is complete.
bool ws_point_report_await(ws_point_report_t *report, int wait_ms);

// Gives up on a plug-in that has not answered, without waiting.
void ws_point_report_abandon(ws_point_report_t *report);

// Returns the prefix that the report is about.
const ws_prefix_t *ws_point_report_prefix(const ws_point_report_t *report);

// Returns the figures of a complete report, as ws_figures_new gives them.
const ws_figure_t *ws_point_report_figures(const ws_point_report_t *report);

// Returns one figure of a complete report with its interval.
ws_interval_t ws_point_report_interval(const ws_point_report_t *report, size_t figure);

// Returns the values of the time series, line by line, or NULL if they were not asked for.
const double *ws_point_report_series(const ws_point_report_t *report);
