// What a chart shows unless a user says otherwise.
#pragma once

#include "report/plot/chart.h"

#define WS_TIME "time_s"

// Returns whether error rates fall along the column: an SNR, or a model's own curve axis.
bool ws_is_curve_axis(const ws_sheet_t *sheet, size_t column);

// Returns the column that serves best as the x axis.
size_t ws_best_x(const ws_sheet_t *sheet);

// Returns the name of what is best drawn against `x`, which is a user's choice or empty. Returns ""
// for a time series of which no model has a default plot.
const char *ws_best_y(ws_database_t *database, const ws_sheet_t *sheet, const char *x);

// Returns whether the name is that of a histogram.
bool ws_is_histogram(const ws_sheet_t *sheet, const char *name);

// Returns whether the name is that of a column of the time series.
bool ws_is_in_series(ws_database_t *database, const ws_sheet_t *sheet, const char *name);
