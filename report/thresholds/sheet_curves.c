#include "report/thresholds/sheet_curves.h"

#include "common/memory.h"
#include "report/plot/choice.h"
#include "sweep/axis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool ws_runs_along(const ws_sheet_t *sheet, size_t column, size_t axis) {
    return column == axis || (axis != WS_NO_COLUMN && ws_is_snr(sheet->names[axis]) &&
                              ws_is_snr(sheet->names[column]));
}

// A sweep without a question has not stored its axis. If its series run along different SNRs, the
// one that a row was given is the rounder.
static size_t find_axis(const ws_sheet_t *sheet, const ws_row_t *row) {
    size_t axis = WS_NO_COLUMN, fewest_digits = SIZE_MAX;
    for (size_t i = 0; i < sheet->column_count; i++) {
        if (sheet->roles[i] != WS_ROLE_AXIS || isnan(ws_row_number(row, i)) ||
            !ws_is_curve_axis(sheet, i))
            continue;
        char text[64] = "";
        ws_row_append_value(row, i, text, sizeof text);
        const size_t digits = sheet->is_own_curve_axis[i] ? 0 : strlen(text);
        axis = digits < fewest_digits ? i : axis;
        fewest_digits = WS_MIN(digits, fewest_digits);
    }
    return axis;
}

static bool belongs(const ws_sheet_t *sheet, const ws_sheet_curve_t *curve, const ws_row_t *row) {
    if (curve->axis == WS_NO_COLUMN || row->sweep_id != curve->rows[0]->sweep_id)
        return false;
    for (size_t i = 0; i < sheet->column_count; i++)
        if (sheet->roles[i] == WS_ROLE_AXIS && !ws_runs_along(sheet, i, curve->axis) &&
            !ws_rows_agree(curve->rows[0], row, i))
            return false;
    return true;
}

// The curve axis varies fastest, so a curve's rows follow one another.
ws_sheet_curve_t *ws_sheet_curves_new(const ws_sheet_t *sheet, ws_database_t *database,
                                      size_t not_along, size_t *count) {
    ws_sheet_curve_t *curves = NULL;
    *count = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        const ws_row_t *row = sheet->rows[i];
        if (*count > 0 && belongs(sheet, &curves[*count - 1], row)) {
            curves[*count - 1].count++;
            continue;
        }
        curves = ws_grow(curves, *count, sizeof *curves);
        ws_sheet_curve_t *curve = &curves[(*count)++];
        *curve = (ws_sheet_curve_t){(const ws_row_t *const *)&sheet->rows[i], 1, WS_NO_COLUMN,
                                    ws_question_read(database, row->sweep_id, row->position)};
        curve->axis = *curve->question.axis ? ws_sheet_find(sheet, curve->question.axis, "")
                                            : find_axis(sheet, row);
        if (not_along != WS_NO_COLUMN && ws_runs_along(sheet, not_along, curve->axis))
            curve->axis = WS_NO_COLUMN;
    }
    return curves;
}

ws_interval_t ws_row_figure(const ws_sheet_t *sheet, const ws_row_t *row, size_t column) {
    if (column == WS_NO_COLUMN)
        return (ws_interval_t){NAN, NAN, NAN};
    return (ws_interval_t){ws_row_number(row, column),
                           ws_row_number(row, ws_sheet_find(sheet, sheet->names[column], "_low")),
                           ws_row_number(row, ws_sheet_find(sheet, sheet->names[column], "_high"))};
}

static int compare_rows(const void *a, const void *b, void *axis) {
    const double first = ws_row_number(*(const ws_row_t *const *)a, *(const size_t *)axis);
    const double second = ws_row_number(*(const ws_row_t *const *)b, *(const size_t *)axis);
    return (first > second) - (first < second);
}

ws_trace_t ws_trace_of(const ws_sheet_t *sheet, const ws_sheet_curve_t *curve, size_t column) {
    const size_t reason = ws_sheet_find(sheet, "stop_reason", "");
    const ws_row_t **rows = ws_alloc(curve->count, sizeof(const ws_row_t *));
    size_t count = 0, axis = curve->axis;
    const bool is_log_x = axis != WS_NO_COLUMN &&
                          (curve->question.is_logarithmic ||
                           ws_is_channel_probability(curve->rows[0]->model, sheet->names[axis]));
    for (size_t i = 0; i < curve->count; i++)
        if (isfinite(ws_row_number(curve->rows[i], column)) &&
            (!is_log_x || ws_row_number(curve->rows[i], axis) > 0) &&
            strcmp(ws_row_text(curve->rows[i], reason), WS_SUSPECT) != 0)
            rows[count++] = curve->rows[i];
    qsort_r(rows, count, sizeof(const ws_row_t *), compare_rows, &axis);
    ws_sample_t *samples = ws_alloc(count, sizeof *samples);
    for (size_t i = 0; i < count; i++)
        samples[i] =
            (ws_sample_t){ws_row_number(rows[i], axis), ws_row_figure(sheet, rows[i], column)};
    return (ws_trace_t){
        {samples, count, count > 0 && ws_is_error_rate(sheet->names[column]), is_log_x}, rows};
}

void ws_trace_clear(ws_trace_t *trace) {
    free((ws_sample_t *)trace->samples.samples);
    free(trace->rows);
}

bool ws_curve_has_reason(const ws_sheet_t *sheet, const ws_sheet_curve_t *curve,
                         const char *reason) {
    const size_t column = ws_sheet_find(sheet, "stop_reason", "");
    for (size_t i = 0; i < curve->count; i++)
        if (strcmp(ws_row_text(curve->rows[i], column), reason) == 0)
            return true;
    return false;
}
