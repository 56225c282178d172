#include "coordinator/store/checks/agreement.h"

#include "common/memory.h"
#include "coordinator/job/figures.h"
#include "coordinator/store/stored_point.h"

#include <czmq.h>
#include <math.h>

sqlite3_stmt *ws_outcomes_of_point(ws_database_t *database) {
    // The column exists only once a sweep has been entered.
    const bool has_reason = ws_database_has_column(database, "outcomes", "stop_reason");
    return ws_database_prepare(database, "SELECT * FROM outcomes WHERE point_id = ?1 AND %s",
                               has_reason ? "blocks > 0 AND stop_reason != '" WS_SUSPECT "'" : "0");
}

static const char *text_named(sqlite3_stmt *row, const char *name) {
    return ws_database_text(row, ws_database_find_column(row, name));
}

bool ws_outcome_has_ended(sqlite3_stmt *outcome) {
    return !streq(text_named(outcome, "stop_reason"), ws_stop_reason_name(WS_INCOMPLETE));
}

bool ws_outcome_prefix(ws_database_t *database, sqlite3_stmt *outcome, sqlite3_stmt *prefixes,
                       const ws_point_t *point, ws_prefix_t *prefix) {
    const sqlite3_int64 blocks = sqlite3_column_int64(outcome, WS_OUTCOME_BLOCKS);
    sqlite3_bind_int64(prefixes, 1, sqlite3_column_int64(outcome, WS_OUTCOME_POINT_ID));
    sqlite3_bind_int64(prefixes, 2, blocks);
    const bool is_there = ws_database_step(database, prefixes) &&
                          sqlite3_column_int64(prefixes, 0) == blocks &&
                          ws_stored_prefix(prefixes, point, prefix);
    sqlite3_reset(prefixes);
    sqlite3_clear_bindings(prefixes);
    return is_there;
}

static bool holds_real(sqlite3_stmt *row, int column, double value) {
    return sqlite3_column_type(row, column) == SQLITE_NULL
               ? isnan(value)
               : sqlite3_column_double(row, column) == value;
}

// Another version may have rounded a model's exp or log the other way. That is no damage, and lies
// far below the digits of an export.
static bool holds_figure(sqlite3_stmt *row, int column, double value) {
    return holds_real(row, column, value) ||
           (sqlite3_column_type(row, column) != SQLITE_NULL &&
            fabs(sqlite3_column_double(row, column) - value) < 1e-12 * fabs(value));
}

static bool holds_count(sqlite3_stmt *row, int column, uint64_t count) {
    return sqlite3_column_type(row, column) == SQLITE_INTEGER &&
           (uint64_t)sqlite3_column_int64(row, column) == count;
}

// A model may have gained a column since the sweep was run.
static bool has_column(ws_database_t *database, const char *table, sqlite3_stmt *outcome,
                       const char *name) {
    return ws_database_integer(database, "SELECT 1 FROM %s WHERE sweep_id = %lld AND name = %Q",
                               table, sqlite3_column_int64(outcome, WS_OUTCOME_SWEEP_ID), name);
}

static bool figures_agree(ws_database_t *database, sqlite3_stmt *outcome, const ws_point_t *point,
                          const ws_cell_t *tally) {
    size_t count = 0;
    ws_figure_t *figures = ws_figures_new(point, tally, &count);
    bool agrees = true;
    for (const ws_figure_t *figure = figures; agrees && figure < figures + count; figure++) {
        const int column = ws_database_find_column(outcome, figure->name);
        agrees = column < 0 || figure->may_need_batches ||
                 (figure->is_count ? holds_count(outcome, column, figure->count)
                                   : holds_figure(outcome, column, figure->value)) ||
                 !has_column(database, "sweep_columns", outcome, figure->name);
    }
    free(figures);
    return agrees;
}

// Only numbers are compared, since a later version may spell a text in another way.
static bool params_agree(sqlite3_stmt *outcome, const ws_point_t *point) {
    bool agrees = holds_count(outcome, ws_database_find_column(outcome, "seed"), point->seed);
    for (size_t i = 0; agrees && i < point->model->param_count; i++) {
        const ws_param_t *param = &point->model->params[i];
        const int column = ws_database_find_column(outcome, param->name);
        // Parameters that change no block may differ between sweeps that share the point.
        if (param->bearing != WS_BEARS_ON_BLOCKS || !ws_params_is_set(point->params, i) ||
            sqlite3_column_type(outcome, column) == SQLITE_NULL)
            continue;
        if (param->type == WS_PARAM_REAL)
            agrees = holds_real(outcome, column, ws_params_real(point->params, i));
        else if (param->type == WS_PARAM_INTEGER)
            agrees = holds_count(outcome, column, (uint64_t)ws_params_integer(point->params, i));
    }
    return agrees;
}

static sqlite3_stmt *read_lines(ws_database_t *database, const char *table, sqlite3_stmt *outcome) {
    return ws_database_prepare(
        database, "SELECT * FROM %s WHERE sweep_id = %lld AND position = %lld ORDER BY line", table,
        sqlite3_column_int64(outcome, WS_OUTCOME_SWEEP_ID),
        sqlite3_column_int64(outcome, WS_OUTCOME_POSITION));
}

static bool bins_agree(ws_database_t *database, sqlite3_stmt *lines, const ws_field_t *field,
                       const ws_cell_t *bins) {
    enum { NAME = 3, LOW, HIGH, COUNT, CUMULATIVE_SHARE };
    uint64_t total = 0, so_far = 0;
    for (size_t bin = 0; bin < field->bins; bin++)
        total += bins[bin].count;
    for (size_t bin = 0; bin < field->bins; bin++) {
        so_far += bins[bin].count;
        if (bins[bin].count > 0 &&
            !(ws_database_step(database, lines) &&
              streq(ws_database_text(lines, NAME), field->name) &&
              holds_real(lines, LOW, ws_histogram_edge(field, bin)) &&
              holds_real(lines, HIGH, ws_histogram_edge(field, bin + 1)) &&
              holds_count(lines, COUNT, bins[bin].count) &&
              holds_real(lines, CUMULATIVE_SHARE, (double)so_far / (double)total)))
            return false;
    }
    return true;
}

static bool histograms_agree(ws_database_t *database, sqlite3_stmt *outcome,
                             const ws_layout_t *layout, const ws_cell_t *tally) {
    bool has_histogram = false;
    for (size_t i = 0; i < layout->field_count; i++)
        has_histogram |= layout->fields[i].type == WS_FIELD_HISTOGRAM;
    if (!has_histogram)
        return true;
    sqlite3_stmt *lines = read_lines(database, "histograms", outcome);
    // An outcome from before the format with details has none at all.
    const bool has_lines = ws_database_step(database, lines);
    sqlite3_reset(lines);
    bool agrees = true;
    for (size_t i = 0; has_lines && agrees && i < layout->field_count; i++)
        if (layout->fields[i].type == WS_FIELD_HISTOGRAM)
            agrees = bins_agree(database, lines, &layout->fields[i],
                                tally + ws_layout_offset(layout, i) + 1);
    agrees = agrees && !ws_database_step(database, lines);
    sqlite3_finalize(lines);
    return agrees;
}

static bool series_agree(ws_database_t *database, sqlite3_stmt *outcome, const ws_point_t *point,
                         const ws_prefix_t *prefix) {
    const ws_model_t *model = point->model;
    const ws_cell_t *cells =
        prefix->tally + ws_layout_offset(&point->layout, point->layout.field_count);
    sqlite3_stmt *lines = read_lines(database, "time_series", outcome);
    double *values = ws_alloc(model->series_column_count, sizeof *values);
    bool agrees = true;
    for (size_t line = 0; agrees && line < point->shape.series_rows; line++) {
        model->report_series(point->params, line, cells + line * point->shape.row_cells,
                             prefix->blocks, values);
        agrees = ws_database_step(database, lines);
        for (size_t i = 0; agrees && i < model->series_column_count; i++) {
            const int column = ws_database_find_column(lines, model->series_columns[i]);
            agrees =
                column < 0 || holds_figure(lines, column, values[i]) ||
                !has_column(database, "time_series_columns", outcome, model->series_columns[i]);
        }
    }
    free(values);
    sqlite3_finalize(lines);
    return agrees;
}

bool ws_outcome_agrees(ws_database_t *database, sqlite3_stmt *outcome, const ws_point_t *point,
                       const ws_prefix_t *prefix) {
    if (!streq(text_named(outcome, "digest"), ws_hash_hex(&prefix->digest).text) ||
        !params_agree(outcome, point) || !figures_agree(database, outcome, point, prefix->tally))
        return false;
    if (!ws_outcome_has_ended(outcome) || !ws_database_has_column(database, "histograms", "line"))
        return true;
    return histograms_agree(database, outcome, &point->layout, prefix->tally) &&
           (point->shape.series_rows == 0 || series_agree(database, outcome, point, prefix));
}
