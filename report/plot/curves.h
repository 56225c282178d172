// Adding the curves of one quantity to a chart, a curve for each group of rows.
#pragma once

#include "report/plot/groups.h"

typedef struct {
    ws_chart_t *chart;
    ws_database_t *database;
    const ws_sheet_t *sheet;
    const ws_groups_t *groups;
    const char *name; // starts each label, unless it is NULL
    bool wants_theory;
} ws_drawing_t;

// Adds the curves of column `y` against column `x`. Fails if `y` is text, or `x` has too many
// categories.
bool ws_add_points(const ws_drawing_t *drawing, size_t x, size_t y, ws_error_t *error);

// Adds the CDFs of a histogram.
void ws_add_cdfs(const ws_drawing_t *drawing, const char *histogram);

// Adds the curves of one column of the time series against another.
void ws_add_series(const ws_drawing_t *drawing, const char *x, const char *y);
