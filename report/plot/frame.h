// The part of the plane that a chart shows.
#pragma once

#include "report/plot/chart.h"

typedef struct {
    double low, high;
} ws_range_t;

typedef struct {
    ws_range_t x, y;
} ws_frame_t;

// Returns the ranges of the axes that hold the chart's marks, or that its limits ask for.
ws_frame_t ws_frame_of(const ws_chart_t *chart);

// Fails if the chart's limits do not suit its axes, or leave no room between their ends.
bool ws_frame_check(const ws_chart_t *chart, ws_error_t *error);

// Returns whether the value lies in the range, or at an end of it.
static inline bool ws_is_within(ws_range_t range, double value) {
    return value >= range.low && value <= range.high;
}

// Returns how far along an axis the value lies: 0 at the low end, and 1 at the high end.
double ws_share_along(ws_range_t range, bool is_log, double value);

// Returns what is added to a curve's x, so that the marks of one category stand side by side.
double ws_shift_of(const ws_chart_t *chart, size_t curve);

// Returns whether any part of the line through the marks lies within the frame's range of y.
bool ws_is_line_in_frame(const ws_chart_t *chart, ws_frame_t frame, const ws_marks_t *marks);

// Returns whether the mark is drawn at its upper bound, as a point without errors is on a log axis.
static inline bool ws_is_bound(const ws_chart_t *chart, const ws_mark_t *mark) {
    return chart->is_log_y && mark->y <= 0 && mark->high > 0 && (!chart->is_log_x || mark->x > 0);
}

// Returns whether the axes can show the mark. A log axis cannot show 0 or less.
static inline bool ws_is_shown(const ws_chart_t *chart, const ws_mark_t *mark) {
    return (!chart->is_log_x || mark->x > 0) && (!chart->is_log_y || mark->y > 0);
}
