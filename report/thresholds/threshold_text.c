// The table of thresholds as people read it.
#include "common/memory.h"
#include "report/derived_sheet.h"
#include "report/table.h"
#include "report/thresholds/thresholds.h"

#include <math.h>
#include <string.h>

enum { MOST_PLAIN_DECIMALS = 6 };

int ws_interval_decimals(ws_interval_t interval) {
    const double half_width = (interval.high - interval.low) / 2;
    return half_width > 0 ? (int)fmin(fmax(1 - floor(log10(half_width)), 0), 15) : 2;
}

static void print_value(ws_row_t *row, size_t column, ws_interval_t x) {
    const int decimals = ws_interval_decimals(x);
    if (decimals > MOST_PLAIN_DECIMALS && !isnan(x.value))
        ws_row_print(row, column, "%.4g (%.4g to %.4g)", x.value, x.low, x.high);
    else if (!isnan(x.value + x.low + x.high))
        ws_row_print(row, column, "%.*f (%.*f to %.*f)", decimals, x.value, decimals, x.low,
                     decimals, x.high);
    else if (!isnan(x.value))
        ws_row_print(row, column, "about %.3g", x.value);
    else if (!isnan(x.low + x.high))
        ws_row_print(row, column, "between %g and %g", x.low, x.high);
}

static void print_note(ws_row_t *row, size_t column, const char *status, ws_interval_t x) {
    static const char *const NOTES[][2] = {
        {"found", ""},
        {"between", ""},
        {"imprecise", "imprecise: it needs a higher max_frames, or points in between"},
        {"too_few_frames", "too few frames to tell; raise max_frames"},
        {"no_value", "the figure has no values here"}};
    ws_row_print(row, column, "%s", status);
    for (size_t i = 0; i < WS_COUNT_OF(NOTES); i++)
        if (strcmp(status, NOTES[i][0]) == 0)
            ws_row_print(row, column, "%s", NOTES[i][1]);
    const bool is_out_of_reach = strcmp(status, "out_of_reach") == 0;
    if (!is_out_of_reach && strcmp(status, "beyond_points") != 0)
        return;
    const char *start = is_out_of_reach ? "out of reach" : "beyond the points";
    const char *end = is_out_of_reach ? ", where the axis ends" : "";
    if (!isnan(x.low))
        ws_row_print(row, column, "%s: not crossed up to %g%s", start, x.low, end);
    else if (!isnan(x.high))
        ws_row_print(row, column, "%s: not crossed down to %g%s", start, x.high, end);
    else
        ws_row_print(row, column, "%s: the figure never changes", start);
}

// The column of the thresholds is headed by their axis, if all have the same.
ws_results_t *ws_thresholds_for_people(const ws_sheet_t *results, ws_database_t *database) {
    ws_sheet_t table, text = {0};
    ws_error_t ignored;
    if (!ws_thresholds_make(&table, results, database, &(ws_wanted_targets_t){0},
                            WS_THRESHOLDS_ASKED, &ignored) ||
        table.row_count == 0) {
        ws_sheet_clear(&table);
        return NULL;
    }
    const size_t first = table.column_count - WS_THRESHOLD_COLUMNS,
                 axis = first + WS_THRESHOLD_AXIS;
    const bool has_one_axis = !ws_sheet_varies(&table, axis);
    for (size_t i = 0; i < first + WS_THRESHOLD; i++)
        ws_sheet_copy_column(&text, &table, i);
    if (!has_one_axis)
        ws_sheet_copy_column(&text, &table, axis);
    char heading[128];
    snprintf(heading, sizeof heading, "%s (95 %% interval)",
             has_one_axis ? ws_row_text(table.rows[0], axis) : "threshold");
    const size_t value = ws_sheet_add_column(&text, heading, WS_ROLE_RESULT);
    const size_t note = ws_sheet_add_column(&text, "note", WS_ROLE_RESULT);
    for (size_t i = 0; i < table.row_count; i++) {
        const ws_interval_t x = ws_row_interval(table.rows[i], first + WS_THRESHOLD);
        ws_row_t *row = ws_sheet_add_row(&text, value, &table, table.rows[i]);
        print_value(row, value, x);
        print_note(row, note, ws_row_text(table.rows[i], first + WS_THRESHOLD_STATUS), x);
    }
    ws_results_t *listed = ws_results_of_sheet(&text);
    ws_sheet_clear(&text);
    ws_sheet_clear(&table);
    return listed;
}

bool ws_thresholds_print(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                         ws_error_t *error) {
    if (!ws_selection_has_targets(database, selection))
        return true;
    ws_sheet_t sheet;
    const bool ok = ws_sheet_read(&sheet, database, selection, error);
    ws_results_t *table = ok ? ws_thresholds_for_people(&sheet, database) : NULL;
    if (table) {
        fputs("\n", to);
        ws_table_print(to, table);
    }
    ws_results_destroy(table);
    ws_sheet_clear(&sheet);
    return ok;
}
