// The curves of a sheet of results, each with the question that its sweep has asked about it.
#pragma once

#include "coordinator/store/questions.h"
#include "report/plot/sheet.h"
#include "sweep/search/crossing.h"

typedef struct {
    const ws_row_t *const *rows; // they differ only along the axis
    size_t count;
    size_t axis; // WS_NO_COLUMN for a single point of a model without a curve axis
    ws_stored_question_t question;
} ws_sheet_curve_t;

// Returns the sheet's curves, in its order. No curve runs along the column `not_along`, which may
// be WS_NO_COLUMN. Release the array with free().
ws_sheet_curve_t *ws_sheet_curves_new(const ws_sheet_t *sheet, ws_database_t *database,
                                      size_t not_along, size_t *count);

// Returns whether a column changes along a curve's axis: it is the axis, or both are SNRs.
bool ws_runs_along(const ws_sheet_t *sheet, size_t column, size_t axis);

// Returns the figure in a column of a row, with its interval.
ws_interval_t ws_row_figure(const ws_sheet_t *sheet, const ws_row_t *row, size_t column);

// One figure along a curve.
typedef struct {
    ws_samples_t samples;
    const ws_row_t **rows; // of each sample
} ws_trace_t;

// Returns the trace of a column, from the rows that have a sound value there.
ws_trace_t ws_trace_of(const ws_sheet_t *sheet, const ws_sheet_curve_t *curve, size_t column);

// Frees what a trace holds.
void ws_trace_clear(ws_trace_t *trace);

// Returns whether any row of the curve has this `stop_reason`.
bool ws_curve_has_reason(const ws_sheet_t *sheet, const ws_sheet_curve_t *curve,
                         const char *reason);
