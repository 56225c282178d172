// What a chart shows unless a user says otherwise.
#pragma once

#include "report/plot/chart.h"

#define WS_TIME "time_s"

// Whether error rates fall along the column: an SNR, or what a user's model has in its place.
bool ws_is_curve_axis(const ws_sheet_t *sheet, size_t column);

size_t ws_best_x(const ws_sheet_t *sheet);

// `x` is a user's choice, or empty.
const char *ws_best_y(ws_database_t *database, const ws_sheet_t *sheet, const char *x);

// What a name stands for, beside the sheet's columns.
bool ws_is_histogram(const ws_sheet_t *sheet, const char *name);
bool ws_is_in_series(ws_database_t *database, const ws_sheet_t *sheet, const char *name);
