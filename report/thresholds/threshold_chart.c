#include "report/thresholds/threshold_chart.h"

#include "common/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char THRESHOLD[] = "threshold";

// A user's model may have a figure of that name.
static bool names_thresholds(const ws_sheet_t *results, const char *y) {
    const size_t own = ws_sheet_find(results, y, "");
    return (strcasecmp(y, THRESHOLD) == 0 || strcasecmp(y, "thresholds") == 0) &&
           (own == WS_NO_COLUMN || results->roles[own] < WS_ROLE_RESULT);
}

bool ws_wants_threshold_chart(const ws_sheet_t *results, ws_database_t *database, ws_wish_t wish,
                              const ws_wanted_targets_t *wanted) {
    if (wanted->count > 0 || (wanted->figure && *wanted->figure) || *wish.y)
        return !*wish.y || names_thresholds(results, wish.y);
    const ws_row_t *first = results->rows[0];
    if (isnan(ws_question_read(database, first->sweep_id, first->position).tolerance))
        return false;
    size_t count = 0;
    ws_sheet_curve_t *curves = ws_sheet_curves_new(results, database, WS_NO_COLUMN, &count);
    const size_t x = ws_sheet_find(results, wish.x, "");
    const bool is_along_curve = x != WS_NO_COLUMN && ws_runs_along(results, x, curves->axis);
    free(curves);
    return *wish.x ? !is_along_curve : count > 1;
}

// The label says what the thresholds are, such as "Es/N0 (dB) for fer = 0.1".
static void label(ws_chart_t *chart, const ws_sheet_t *table, const ws_sheet_t *results) {
    const size_t first = table->column_count - WS_THRESHOLD_COLUMNS;
    const ws_row_t *row = table->rows[0];
    const bool is_mixed = ws_sheet_varies(table, first + WS_THRESHOLD_AXIS);
    for (size_t i = 0; is_mixed && i < table->row_count; i++)
        if (!ws_is_snr(ws_row_text(table->rows[i], first + WS_THRESHOLD_AXIS)))
            return;
    const char *axis = is_mixed ? "snr_db" : ws_row_text(row, first + WS_THRESHOLD_AXIS);
    ws_caption_clear(&chart->y_label);
    chart->y_label =
        is_mixed ? ws_caption_of("each curve's own SNR (dB)") : ws_axis_label(results, axis);
    ws_caption_set(&chart->y_name, axis);
    if (ws_sheet_varies(table, first + WS_TARGET_OF))
        return;
    ws_caption_t figure = ws_axis_label(results, ws_row_text(row, first + WS_TARGET_OF));
    if (ws_sheet_varies(table, first + WS_TARGET))
        ws_caption_append(&chart->y_label, " for a target %s", figure.text);
    else
        ws_caption_append(&chart->y_label, " for a %s of %s", figure.text,
                          ws_format_real(ws_row_number(row, first + WS_TARGET)).text);
    ws_caption_clear(&figure);
}

// A line through the others would hide a threshold that is missing.
static void mark_gaps(ws_chart_t *chart, const ws_sheet_t *table) {
    const size_t first = table->column_count - WS_THRESHOLD_COLUMNS;
    size_t missing = 0;
    bool is_incomplete = false;
    for (size_t i = 0; i < table->row_count; i++) {
        missing += isnan(ws_row_number(table->rows[i], first + WS_THRESHOLD)) != 0;
        is_incomplete |=
            strcmp(ws_row_text(table->rows[i], first + WS_THRESHOLD_STATUS), "incomplete") == 0;
    }
    if (is_incomplete)
        ws_caption_append(&chart->title, " (incomplete)");
    if (missing > 0)
        fprintf(stderr,
                "warning: thresholds without a value are left out: %zu; "
                "export --table thresholds gives their status\n",
                missing);
}

static bool runs_along_rates(const ws_chart_t *chart, const ws_sheet_t *table) {
    const size_t figure = table->column_count - WS_THRESHOLD_COLUMNS + WS_TARGET_OF;
    return chart->x_name.text && strcmp(chart->x_name.text, "target") == 0 &&
           !ws_sheet_varies(table, figure) && ws_is_error_rate(ws_row_text(table->rows[0], figure));
}

bool ws_threshold_chart_make(ws_chart_t *chart, const ws_sheet_t *results, ws_database_t *database,
                             ws_wish_t wish, const ws_wanted_targets_t *wanted,
                             ws_purpose_t purpose, ws_error_t *error) {
    ws_sheet_t table;
    bool ok = ws_thresholds_make(&table, results, database, wanted, WS_THRESHOLDS_TO_PLOT, error);
    // The label has what all rows share of these two, so the title need not.
    for (size_t i = WS_TARGET_OF; ok && i <= WS_TARGET; i++) {
        const size_t column = table.column_count - WS_THRESHOLD_COLUMNS + i;
        if (!ws_sheet_varies(&table, column))
            table.roles[column] = WS_ROLE_RESULT;
    }
    ok = ok &&
         ws_chart_make(chart, database, &table, (ws_wish_t){wish.x, THRESHOLD}, purpose, error);
    if (ok) {
        label(chart, &table, results);
        mark_gaps(chart, &table);
        chart->is_log_x |= runs_along_rates(chart, &table);
    }
    ws_sheet_clear(&table);
    return ok;
}
