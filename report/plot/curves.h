// The curves of each kind of chart. Each call adds those of one quantity; `name` starts their
// labels unless it is NULL.
#pragma once

#include "report/plot/groups.h"

typedef struct {
    ws_chart_t *chart;
    ws_database_t *database;
    const ws_sheet_t *sheet;
    const ws_groups_t *groups;
    const char *name;
    bool wants_theory;
} ws_drawing_t;

bool ws_add_points(const ws_drawing_t *drawing, size_t x, size_t y, ws_error_t *error);
void ws_add_cdfs(const ws_drawing_t *drawing, const char *histogram);
void ws_add_series(const ws_drawing_t *drawing, const char *x, const char *y);
