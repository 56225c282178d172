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
} cell_t;

typedef struct {
    size_t source; // the column of the results
    int width;
    bool has_values, is_text;
} column_t;

bool ws_is_error_rate(const char *name) {
    return strcmp(name, "fer") == 0 || strcmp(name, "ber") == 0 || strcmp(name, "ser") == 0 ||
           strcmp(name, "first_fer") == 0;
}

bool ws_is_interval_end(const char *name) {
    return ws_text_ends_with(name, "_low") || ws_text_ends_with(name, "_high");
}

// Nothing else tells how a user's matrix was taken.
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

// Four digits without an exponent, and the half-width of the interval to the same place.
static cell_t format_headline(ws_results_t *results, const char *name, double value) {
    const double half_width = (bound(results, name, "_high") - bound(results, name, "_low")) / 2;
    const double size = fmax(fabs(value), half_width);
    const int decimals = size > 0 ? (int)fmin(fmax(3 - floor(log10(size)), 0), 12) : 0;
    cell_t cell;
    snprintf(cell.text, sizeof cell.text, "%.*f", decimals, value);
    if (!isnan(half_width))
        ws_text_append(cell.text, sizeof cell.text, " +/- %.*f", decimals, half_width);
    return cell;
}

static cell_t format_cell(ws_results_t *results, size_t column) {
    const char *name = ws_results_name(results, column);
    const ws_value_t value = ws_results_value(results, column);
    if (value.is_number && ws_results_role(results, column) == WS_ROLE_HEADLINE)
        return format_headline(results, name, value.number);
    if (strcmp(name, "bit_errors") == 0 && ws_results_named(results, "bits").number == 0 &&
        ws_results_named(results, "frames").number > 0)
        return (cell_t){""};
    cell_t cell;
    if (value.is_number && ws_is_error_rate(name)) {
        const double low = bound(results, name, "_low"), high = bound(results, name, "_high");
        if (isnan(high))
            snprintf(cell.text, sizeof cell.text, "%.2e       ", value.number);
        else if (value.number == 0)
            snprintf(cell.text, sizeof cell.text, "<%.2e       ", high);
        else if (50 * (high - low) > 999 * value.number)
            snprintf(cell.text, sizeof cell.text, "%.2e  >999%%", value.number);
        else
            snprintf(cell.text, sizeof cell.text, "%.2e %5.*f%%", value.number,
                     high - low < 0.2 * value.number, 50 * (high - low) / value.number);
    } else if (value.is_number && ws_results_role(results, column) == WS_ROLE_FIGURE &&
               value.number != floor(value.number)) {
        snprintf(cell.text, sizeof cell.text, "%.4g", value.number);
    } else {
        snprintf(cell.text, sizeof cell.text, "%s", value.text);
    }
    return cell;
}

static cell_t format_heading(const ws_results_t *results, size_t column) {
    const char *name = ws_results_name(results, column);
    cell_t cell;
    snprintf(cell.text, sizeof cell.text, "%s%s", name,
             ws_is_error_rate(name) && ws_results_role(results, column) != WS_ROLE_HEADLINE
                 ? "    +/-"
                 : "");
    return cell;
}

typedef struct {
    column_t *columns;
    size_t count;
    void (*visit)(void *context, const ws_table_cell_t *cell);
    void *context;
} visit_t;

static void visit_row(const visit_t *visit, ws_results_t *results, bool is_heading) {
    bool is_first = true;
    for (const column_t *column = visit->columns; column < visit->columns + visit->count;
         column++) {
        if (!column->has_values)
            continue;
        cell_t cell = is_heading ? format_heading(results, column->source)
                                 : format_cell(results, column->source);
        ws_text_blank_controls(cell.text);
        visit->visit(visit->context, &(ws_table_cell_t){cell.text, column->width, is_heading,
                                                        is_first, column->is_text});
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
            columns[count++] =
                (column_t){.source = i, .width = (int)strlen(format_heading(results, i).text)};
    while (ws_results_next(results))
        for (column_t *column = columns; column < columns + count; column++) {
            const int width = (int)ws_text_characters(format_cell(results, column->source).text);
            column->width = WS_MAX(column->width, width);
            column->has_values |= width > 0;
            column->is_text |= width > 0 && !ws_results_value(results, column->source).is_number;
        }
    const visit_t rows = {columns, count, visit, context};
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
