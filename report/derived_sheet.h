// Tables that are computed from a sheet of results, such as that of the thresholds. They are sheets
// too, so that they can be exported, printed and plotted as the results are.
#pragma once

#include "common/interval.h"
#include "report/plot/sheet.h"

// Appends a column to a sheet that has started zeroed and has no rows yet. Returns its index.
size_t ws_sheet_add_column(ws_sheet_t *sheet, const char *name, ws_role_t role);

// Appends a column like one of another sheet.
void ws_sheet_copy_column(ws_sheet_t *sheet, const ws_sheet_t *source, size_t column);

// Appends a row. Its first `count` columns take their values from the columns of the same names in
// a row of the source, and the others are empty.
ws_row_t *ws_sheet_add_row(ws_sheet_t *sheet, size_t count, const ws_sheet_t *source,
                           const ws_row_t *row);

// Appends `_key` to the name of each of the first `count` columns if a later one has it too, as it
// may in a user's model. Add no rows afterwards.
void ws_sheet_rename_keys(ws_sheet_t *sheet, size_t count);

// Sets a value of a row to a text, formatted as by printf.
void ws_row_print(ws_row_t *row, size_t column, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Sets three values of a row from `column` on: an estimate, and the ends of its interval.
void ws_row_set_interval(ws_row_t *row, size_t column, ws_interval_t interval);

// Returns the figure that starts at `column`, with the two ends after it.
ws_interval_t ws_row_interval(const ws_row_t *row, size_t column);

// Returns a copy of the sheet as results. Release it with ws_results_destroy.
ws_results_t *ws_results_of_sheet(const ws_sheet_t *sheet);
