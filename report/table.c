#include "report/table.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[256];
    char interval[16]; // only if the view splits intervals
} cell_t;

typedef struct {
    size_t source; // the column of the results
    int width;
    bool has_values, is_text;
} column_t;

bool ws_is_interval_end(const char *name) {
    return ws_text_ends_with(name, "_low") || ws_text_ends_with(name, "_high");
}

// With a user's matrix, the table also shows the code's sizes, as the only sign of how it was read.
static bool has_own_matrix(ws_results_t *results) {
    bool has_one = false;
    while (ws_results_next(results))
        has_one = has_one || strcmp(ws_results_named(results, "code").text, "alist") == 0;
    return has_one;
}

static bool is_code_size(const char *name) {
    return strcmp(name, "info_bits") == 0 || strcmp(name, "coded_bits") == 0;
}

static bool is_shown(const ws_results_t *results, size_t column, const ws_table_view_t *view) {
    const char *name = ws_results_name(results, column);
    const ws_role_t role = ws_results_role(results, column);
    return role == WS_ROLE_AXIS || ws_results_setting(results, column) == WS_SET_UNALIKE ||
           (role != WS_ROLE_PARAMETER && role != WS_ROLE_DETAIL && strcmp(name, "bits") != 0 &&
            (view->has_digests || strcmp(name, "digest") != 0) && !ws_is_interval_end(name));
}

static double bound(ws_results_t *results, const char *name, const char *suffix) {
    char full_name[128];
    snprintf(full_name, sizeof full_name, "%s%s", name, suffix);
    return ws_results_named(results, full_name).number;
}

// Four digits without an exponent, and the half-width of the interval with as many decimals. If a
// limit such as the peak cuts one side short, the other side is shown.
static cell_t format_headline(ws_results_t *results, const char *name, double value) {
    const double below = value - bound(results, name, "_low"),
                 above = bound(results, name, "_high") - value;
    const double half_width = below > 2 * above   ? below
                              : above > 2 * below ? above
                                                  : (below + above) / 2;
    const double size = fmax(fabs(value), half_width);
    const int decimals = size > 0 ? (int)fmin(fmax(3 - floor(log10(size)), 0), 12) : 0;
    cell_t cell = {.text = ""};
    snprintf(cell.text, sizeof cell.text, "%.*f", decimals, value);
    if (!isnan(half_width))
        ws_text_append(cell.text, sizeof cell.text, " +/- %.*f", decimals, half_width);
    return cell;
}

// A relative half-width of 100 % or more says little, so the split form gives the upper bound.
static cell_t format_error_rate(ws_results_t *results, const char *name, double value,
                                bool splits_interval) {
    const double low = bound(results, name, "_low"), high = bound(results, name, "_high");
    const double percent = 50 * (high - low) / value;
    cell_t cell = {.text = ""};
    const bool is_bound = value == 0 && !isnan(high);
    snprintf(cell.text, sizeof cell.text, "%s%.2e", is_bound ? "<" : "", is_bound ? high : value);
    if (value == 0 || isnan(high))
        *cell.interval = '\0';
    else if (splits_interval && percent >= 100)
        snprintf(cell.interval, sizeof cell.interval, "<%.2e", high);
    else if (50 * (high - low) > 999 * value)
        snprintf(cell.interval, sizeof cell.interval, ">999%%");
    else
        snprintf(cell.interval, sizeof cell.interval, "%.*f%%", high - low < 0.2 * value, percent);
    if (!splits_interval)
        ws_text_append(cell.text, sizeof cell.text, " %6s", cell.interval);
    return cell;
}

static bool has_relative_interval(const ws_results_t *results, size_t column) {
    return ws_is_error_rate(ws_results_name(results, column)) &&
           ws_results_role(results, column) != WS_ROLE_HEADLINE;
}

static cell_t format_cell(ws_results_t *results, size_t column, const ws_table_view_t *view) {
    const char *name = ws_results_name(results, column);
    const ws_value_t value = ws_results_value(results, column);
    // The interval of a rate without errors lies on one side of it, which +/- cannot say.
    const bool is_bound = view->splits_intervals && ws_is_error_rate(name) && value.number == 0 &&
                          !isnan(bound(results, name, "_high"));
    if (value.is_number && ws_results_role(results, column) == WS_ROLE_HEADLINE && !is_bound)
        return format_headline(results, name, value.number);
    if (value.is_number && ws_is_error_rate(name))
        return format_error_rate(results, name, value.number, view->splits_intervals);
    cell_t cell = {.text = ""};
    // A model that simulates no bits has no count of bit errors, not a count of 0.
    if (strcmp(name, "bit_errors") == 0 && ws_results_named(results, "bits").number == 0 &&
        ws_results_named(results, "frames").number > 0)
        return cell;
    if (value.is_number && ws_results_role(results, column) == WS_ROLE_FIGURE &&
        value.number != floor(value.number))
        snprintf(cell.text, sizeof cell.text, "%.4g", value.number);
    else
        snprintf(cell.text, sizeof cell.text, "%s", value.text);
    return cell;
}

static cell_t format_heading(const ws_results_t *results, size_t column,
                             const ws_table_view_t *view) {
    cell_t cell = {.interval = "+/-"};
    snprintf(cell.text, sizeof cell.text, "%s", ws_results_name(results, column));
    if (has_relative_interval(results, column) && !view->splits_intervals)
        ws_text_append(cell.text, sizeof cell.text, " %6s", cell.interval);
    return cell;
}

typedef struct {
    column_t *columns;
    size_t count;
    const ws_table_view_t *view;
    void (*visit)(void *context, const ws_table_cell_t *cell);
    void *context;
} visit_t;

static void visit_row(const visit_t *visit, ws_results_t *results, bool is_heading) {
    bool is_first = true;
    for (const column_t *column = visit->columns; column < visit->columns + visit->count;
         column++) {
        if (!column->has_values)
            continue;
        cell_t cell = is_heading ? format_heading(results, column->source, visit->view)
                                 : format_cell(results, column->source, visit->view);
        ws_text_blank_controls(cell.text);
        const bool is_split =
            visit->view->splits_intervals && has_relative_interval(results, column->source);
        visit->visit(visit->context, &(ws_table_cell_t){.text = cell.text,
                                                        .interval = is_split ? cell.interval : NULL,
                                                        .column = column->source,
                                                        .width = column->width,
                                                        .is_heading = is_heading,
                                                        .is_first = is_first,
                                                        .is_text = column->is_text});
        is_first = false;
    }
}

void ws_table_visit(ws_results_t *results, const ws_table_view_t *view,
                    void (*visit)(void *context, const ws_table_cell_t *cell), void *context) {
    column_t *columns = ws_alloc(ws_results_column_count(results), sizeof *columns);
    size_t count = 0;
    const bool shows_sizes = has_own_matrix(results);
    for (size_t i = 0; i < ws_results_column_count(results); i++)
        if (is_shown(results, i, view) ||
            (shows_sizes && is_code_size(ws_results_name(results, i))))
            columns[count++] = (column_t){
                .source = i, .width = (int)strlen(format_heading(results, i, view).text)};
    while (ws_results_next(results))
        for (column_t *column = columns; column < columns + count; column++) {
            const int width =
                (int)ws_text_characters(format_cell(results, column->source, view).text);
            column->width = WS_MAX(column->width, width);
            column->has_values |= width > 0;
            column->is_text |= width > 0 && !ws_results_value(results, column->source).is_number;
        }
    const visit_t rows = {columns, count, view, visit, context};
    visit_row(&rows, results, true);
    for (size_t row = 0; row < view->most_rows && ws_results_next(results); row++)
        visit_row(&rows, results, false);
    free(columns);
}

typedef struct {
    FILE *to;
    int owed_spaces; // so that no line ends in spaces
} printer_t;

static void print_cell(void *context, const ws_table_cell_t *cell) {
    printer_t *printer = context;
    const int padding = cell->width - (int)ws_text_characters(cell->text);
    if (!*cell->text && !cell->is_first) {
        printer->owed_spaces += padding + 2;
        return;
    }
    fprintf(printer->to, "%s%*s%s", cell->is_first && !cell->is_heading ? "\n" : "",
            (cell->is_first ? 0 : printer->owed_spaces) + (cell->is_text ? 0 : padding), "",
            cell->text);
    printer->owed_spaces = 2 + (cell->is_text ? padding : 0);
}

void ws_table_print(FILE *to, ws_results_t *results) {
    ws_table_visit(results, &(ws_table_view_t){.most_rows = SIZE_MAX}, print_cell,
                   &(printer_t){.to = to});
    fputs("\n", to);
}
