// The part of the plane that a chart shows.
#pragma once

#include "report/plot/chart.h"

typedef struct {
    double low, high;
} ws_range_t;

typedef struct {
    ws_range_t x, y;
} ws_frame_t;

ws_frame_t ws_frame_of(const ws_chart_t *chart);

// Curves with categories stand side by side: what is added to the x of this one.
double ws_shift_of(const ws_chart_t *chart, size_t curve);

// Whether any of the line through the marks is within the frame's height.
bool ws_is_line_in_frame(const ws_chart_t *chart, ws_frame_t frame, const ws_marks_t *marks);

// On a log axis, a point without errors stands at its upper bound.
static inline bool ws_is_bound(const ws_chart_t *chart, const ws_mark_t *mark) {
    return chart->is_log_y && mark->y <= 0 && mark->high > 0 && (!chart->is_log_x || mark->x > 0);
}

// Unless a log axis has no place for it.
static inline bool ws_is_shown(const ws_chart_t *chart, const ws_mark_t *mark) {
    return (!chart->is_log_x || mark->x > 0) && (!chart->is_log_y || mark->y > 0);
}
