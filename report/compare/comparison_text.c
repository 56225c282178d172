// The table of `compare` as people read it: one part for the points, and one for the targets.
#include "report/compare/comparison.h"
#include "report/derived_sheet.h"
#include "report/table.h"

#include <math.h>
#include <string.h>

enum { FIRST, OTHER, DIFFERENCE, SHIFT, PAIRING, TEXT_COLUMNS };

static size_t first_of(const ws_sheet_t *table) {
    return table->column_count - WS_COMPARISON_COLUMNS;
}

static void print_fixed(ws_row_t *row, size_t column, ws_interval_t x) {
    const int decimals = ws_interval_decimals(x);
    if (!isnan(x.low + x.high))
        ws_row_print(row, column, "%+.*f (%+.*f to %+.*f)", decimals, x.value, decimals, x.low,
                     decimals, x.high);
    else if (!isnan(x.value))
        ws_row_print(row, column, "%+.4g", x.value);
}

static void print_cells(ws_row_t *row, size_t column, const ws_row_t *from, size_t first) {
    const bool is_rate = isnan(ws_row_number(from, first + WS_COMPARED_TARGET)) &&
                         ws_is_error_rate(ws_row_text(from, first + WS_COMPARED_FIGURE));
    for (size_t side = FIRST; side <= OTHER; side++) {
        const double value = ws_row_number(from, first + WS_BASELINE_VALUE + side);
        if (!isnan(value))
            ws_row_print(row, column + side, is_rate ? "%.2e" : "%.4g", value);
    }
    const ws_interval_t difference = ws_row_interval(from, first + WS_DIFFERENCE);
    if (is_rate)
        ws_row_print(row, column + DIFFERENCE, "%+.2e (%+.2e to %+.2e)", difference.value,
                     difference.low, difference.high);
    else
        print_fixed(row, column + DIFFERENCE, difference);
    print_fixed(row, column + SHIFT, ws_row_interval(from, first + WS_DIFFERENCE_DB));
    const char *pairing = ws_row_text(from, first + WS_PAIRING);
    ws_row_print(row, column + PAIRING, "%s",
                 strcmp(pairing, ws_pairing_name(WS_PAIRED)) == 0          ? "yes"
                 : strcmp(pairing, ws_pairing_name(WS_PARTLY_PAIRED)) == 0 ? "partly"
                 : *pairing                                                ? "no"
                                                                           : "");
}

static void print_heading(FILE *to, const ws_sheet_t *table, const char *by, bool of_targets) {
    const size_t first = first_of(table);
    const bool has_one_figure = !ws_sheet_varies(table, first + WS_COMPARED_FIGURE);
    const char *figure =
        has_one_figure ? ws_row_text(table->rows[0], first + WS_COMPARED_FIGURE) : "figure";
    char baseline[256] = "";
    if (!ws_sheet_varies(table, first + WS_BASELINE))
        ws_row_append_value(table->rows[0], first + WS_BASELINE, baseline, sizeof baseline);
    fprintf(to, "%s %s of each %s, less that of %s, with 95 %% intervals:\n",
            of_targets ? "The threshold for the" : "The", figure, by,
            *baseline ? baseline : "the first");
}

// Returns whether there were any such rows.
static bool print_part(FILE *to, const ws_sheet_t *table, const char *by, bool of_targets,
                       bool is_second) {
    static const char *const HEADINGS[TEXT_COLUMNS] = {"first", "this", "difference", "in dB",
                                                       "paired"};
    const size_t first = first_of(table);
    ws_sheet_t text = {0};
    for (size_t i = 0; i <= first + WS_COMPARED_TARGET; i++)
        if (i < first || i == first + WS_COMPARED_TARGET || ws_sheet_varies(table, i))
            ws_sheet_copy_column(&text, table, i);
    const size_t column = text.column_count;
    for (size_t i = 0; i < TEXT_COLUMNS; i++)
        ws_sheet_add_column(&text, HEADINGS[i], WS_ROLE_RESULT);
    for (size_t i = 0; i < table->row_count; i++)
        if (isnan(ws_row_number(table->rows[i], first + WS_COMPARED_TARGET)) != of_targets)
            print_cells(ws_sheet_add_row(&text, column, table, table->rows[i]), column,
                        table->rows[i], first);
    const bool has_rows = text.row_count > 0;
    if (has_rows) {
        fputs(is_second ? "\n" : "", to);
        print_heading(to, table, by, of_targets);
        ws_results_t *results = ws_results_of_sheet(&text);
        ws_table_print(to, results);
        ws_results_destroy(results);
    }
    ws_sheet_clear(&text);
    return has_rows;
}

void ws_comparison_print(FILE *to, const ws_sheet_t *table, const char *by) {
    print_part(to, table, by, true, print_part(to, table, by, false, false));
}

static void print_omissions(FILE *to, const ws_sheet_t *table, size_t lone_count) {
    size_t empty_count = 0;
    for (size_t i = 0; i < table->row_count; i++)
        empty_count +=
            !isnan(ws_row_number(table->rows[i], first_of(table) + WS_COMPARED_TARGET)) &&
            isnan(ws_row_number(table->rows[i], first_of(table) + WS_DIFFERENCE_DB));
    if (empty_count > 0)
        fprintf(to,
                "Targets without a difference, since a curve does not pass them between two points "
                "that surely differ: %zu.\n",
                empty_count);
    if (lone_count > 0)
        fprintf(to,
                "Curves that are left out, since no other variant agrees with them in the other "
                "axes: %zu.\n",
                lone_count);
}

void ws_comparison_print_notes(FILE *to, const ws_sheet_t *table, size_t lone_count) {
    print_omissions(to, table, lone_count);
    static const char *const REASONS[WS_PAIRING_COUNT] = {
        [WS_FEW_BLOCKS] = "they have too few blocks to show what they share; run the sweep with "
                          "paired=on, or with more frames",
        [WS_NO_MODEL] = "that takes their model in the same revision; for your own, give "
                        "--accept-models",
        [WS_NOT_STORED] = "some of their blocks are not stored; run the sweep again",
        [WS_OTHER_BLOCK_FRAMES] = "their block_frames differ; run the sweep with paired=on",
        [WS_OTHER_SEED] = "their seeds differ"};
    for (ws_pairing_t pairing = WS_FEW_BLOCKS; pairing < WS_PAIRING_COUNT; pairing++) {
        size_t count = 0;
        for (size_t i = 0; i < table->row_count; i++)
            count += strcmp(ws_row_text(table->rows[i], first_of(table) + WS_PAIRING),
                            ws_pairing_name(pairing)) == 0;
        if (count > 0)
            fprintf(to, "The points of %zu row%s are not paired, since %s.\n", count,
                    count == 1 ? "" : "s", REASONS[pairing]);
    }
}
