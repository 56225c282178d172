// Only a sweep with a target or a search names its curve axis, and a user's model is not asked. Its
// sweeps show the axis, though: that key varies fastest, and no other is an axis when it has only
// one value. If the model names no axis, this finds its last swept key, unless the error rates rise
// along that.
#include "report/plot/curve_axis.h"

#include "coordinator/store/questions.h"
#include "report/plot/chart.h"

#include <math.h>
#include <string.h>

typedef struct {
    ws_database_t *database;
    sqlite3_int64 sweep_id;
    const char *series;
} series_t;

static bool has_one_value(const series_t *series, const char *key) {
    return ws_database_integer(
        series->database,
        "SELECT count(DISTINCT o.\"%w\") = 1 FROM outcomes AS o WHERE sweep_id ="
        " %lld AND EXISTS (SELECT 1 FROM sweep_columns WHERE sweep_id = %lld AND"
        " name = %Q AND role = 'axis')",
        key, series->sweep_id, series->sweep_id, key);
}

static bool varies_fastest(const series_t *series, const char *key) {
    return ws_database_integer(
        series->database,
        "SELECT count(DISTINCT value) = 2 FROM (SELECT o.\"%w\" AS value FROM outcomes AS o WHERE"
        " sweep_id = %lld AND ifnull(series, '') = %Q ORDER BY position LIMIT 2)",
        key, series->sweep_id, series->series);
}

// Whether an error rate at the key's highest value lies above that at its lowest, and the two
// intervals do not overlap.
static bool do_errors_rise(const series_t *series, const char *key) {
    return ws_database_integer(
        series->database,
        "WITH curve AS (SELECT o.\"%w\" AS x, avg(fer_low) AS fer_low, avg(fer_high) AS fer_high,"
        " avg(ber_low) AS ber_low, avg(ber_high) AS ber_high FROM outcomes AS o WHERE sweep_id ="
        " %lld AND ifnull(series, '') = %Q AND frames > 0 GROUP BY 1)"
        " SELECT b.fer_low > a.fer_high OR b.ber_low > a.ber_high FROM"
        " (SELECT * FROM curve ORDER BY x LIMIT 1) AS a,"
        " (SELECT * FROM curve ORDER BY x DESC LIMIT 1) AS b",
        key, series->sweep_id, series->series);
}

static size_t curve_axis_of(const ws_sheet_t *sheet, const ws_row_t *row, const series_t *series) {
    const ws_stored_question_t question =
        ws_question_read(series->database, row->sweep_id, row->position);
    if (*question.axis)
        return ws_sheet_find(sheet, question.axis, "");
    size_t fastest = WS_NO_COLUMN;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const char *key = sheet->names[i];
        if (sheet->roles[i] != WS_ROLE_AXIS || isnan(ws_row_number(row, i)) ||
            strcmp(key, "seed") == 0 || strcmp(key, "series") == 0)
            continue;
        if (has_one_value(series, key))
            return i;
        if (varies_fastest(series, key) && !do_errors_rise(series, key))
            fastest = i;
    }
    return fastest;
}

static void mark_built_in_axes(ws_sheet_t *sheet, const ws_model_t *model) {
    for (size_t i = 0; i < model->param_count; i++) {
        const size_t column = ws_sheet_find(sheet, model->params[i].name, "");
        if (model->params[i].is_curve_axis && column != WS_NO_COLUMN &&
            !ws_is_snr(sheet->names[column]))
            sheet->is_own_curve_axis[column] = true;
    }
}

void ws_find_own_curve_axes(ws_sheet_t *sheet, ws_database_t *database) {
    const size_t hash = ws_sheet_find(sheet, "model_hash", "");
    const size_t name = ws_sheet_find(sheet, "series", "");
    const ws_row_t *asked = NULL; // each query reads a sweep, so a model is looked at only once
    for (size_t i = 0; i < sheet->row_count; i++) {
        const ws_row_t *row = sheet->rows[i];
        if (row->model && !row->model->code && (i == 0 || sheet->rows[i - 1]->model != row->model))
            mark_built_in_axes(sheet, row->model);
        if (!*ws_row_text(row, hash) ||
            (asked && asked->sweep_id == row->sweep_id && ws_rows_agree(asked, row, hash)))
            continue;
        asked = row;
        const size_t axis =
            curve_axis_of(sheet, row, &(series_t){database, row->sweep_id, ws_row_text(row, name)});
        if (axis != WS_NO_COLUMN)
            sheet->is_own_curve_axis[axis] = true;
    }
}
