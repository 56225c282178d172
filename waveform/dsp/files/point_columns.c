#include "waveform/dsp/files/point_columns.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "waveform/dsp/constellation.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ADVICE "name the columns in a heading, such as I,Q,label"

typedef enum { IN_PHASE, QUADRATURE, LABEL, POLAR, PROBABILITY, UNKNOWN } role_t;

static role_t role_of(const char *heading) {
    static const char *const NAMES[UNKNOWN] = {
        [IN_PHASE] = " i inphase re real realpart x amplitude level ",
        [QUADRATURE] = " q quadrature quadraturephase im imag imaginary imaginarypart y ",
        [LABEL] = " label labels bits bitlabel bitstring bitpattern binary decimal gray mapping ",
        [POLAR] = " phase angle theta phi degrees ",
        [PROBABILITY] = " p prob probability pmf weight "};
    char word[32] = " ";
    size_t length = 1;
    for (; *heading && !strchr("([", *heading) && length + 2 < sizeof word; heading++)
        if (isalnum((unsigned char)*heading))
            word[length++] = (char)tolower((unsigned char)*heading);
    word[length] = ' ';
    role_t role = 0;
    while (role < UNKNOWN && !strstr(NAMES[role], word))
        role++;
    return role;
}

static size_t find_role(const ws_csv_grid_row_t *row, role_t role) {
    for (size_t i = 0; i < row->count; i++)
        if (role_of(row->cells[i]) == role)
            return i;
    return WS_NO_POINT_COLUMN;
}

static bool has_role(const ws_csv_grid_row_t *row, role_t role) {
    return find_role(row, role) != WS_NO_POINT_COLUMN;
}

static size_t count_numbers(const ws_csv_grid_row_t *row) {
    size_t count = 0;
    double real = 0, imaginary = 0;
    for (size_t i = 0; i < row->count; i++) // a lone i is a heading
        count += strlen(row->cells[i]) > (size_t)(isalpha((unsigned char)*row->cells[i]) != 0) &&
                 ws_complex_parse_cell(row->cells[i], &real, &imaginary);
    return count;
}

// Returns NaN unless the cell is a whole number, which may be written as 0b0110 or '0110'.
static double whole_number(const char *cell) {
    cell += strncmp(cell, "0b", 2) == 0 ? 2 : *cell == '\'';
    char *bare = ws_strndup(cell, strcspn(cell, "'"));
    double real = 0, imaginary = 0;
    const bool ok = ws_complex_parse_cell(bare, &real, &imaginary);
    free(bare);
    return ok && imaginary == 0 && real == floor(real) ? real : NAN;
}

// Reads the decimal digits as bits. Returns NaN if they are none.
static double as_bits(double digits) {
    if (!(digits >= 0 && digits < 1e15))
        return NAN;
    double value = 0;
    for (uint64_t rest = (uint64_t)digits, bit = 1; rest > 0; rest /= 10, bit *= 2)
        value += rest % 10 > 1 ? NAN : (double)(rest % 10 * bit);
    return value;
}

bool ws_point_columns_labels(const ws_point_columns_t *columns, size_t column, uint32_t *labels,
                             ws_error_t *error) {
    // With four points or more, decimal labels include a 2. So leading zeros need not be kept.
    size_t bit_strings = 0;
    for (size_t k = 0; k < columns->count; k++)
        bit_strings += !isnan(as_bits(whole_number(ws_csv_cell(&columns->rows[k], column))));
    const bool are_bits = 4 * bit_strings > 3 * columns->count;
    bool *is_taken = ws_alloc(columns->count, sizeof *is_taken), ok = true;
    for (size_t k = 0; ok && k < columns->count; k++) {
        const char *cell = ws_csv_cell(&columns->rows[k], column);
        const double label = are_bits ? as_bits(whole_number(cell)) : whole_number(cell);
        const bool is_label = label >= 0 && label < (double)columns->count;
        labels[k] = is_label ? (uint32_t)label : 0;
        ok = (is_label && !is_taken[labels[k]]) ||
             ws_fail(error,
                     "line %zu: '%.40s' %s; each label from 0 to %zu must occur once, in decimal "
                     "or as bits%s",
                     columns->rows[k].line, cell, is_label ? "occurs twice" : "is no label",
                     columns->count - 1,
                     label == (double)columns->count ? ". If they count from 1, subtract 1" : "");
        is_taken[labels[k]] = true;
    }
    free(is_taken);
    return ok;
}

static bool has_labels(const ws_point_columns_t *columns, size_t column) {
    uint32_t *labels = ws_alloc(columns->count, sizeof *labels);
    ws_error_t ignored;
    const bool has = ws_point_columns_labels(columns, column, labels, &ignored);
    free(labels);
    return has;
}

static bool counts_rows(const ws_point_columns_t *columns, size_t column, size_t first) {
    for (size_t k = 0; k < columns->count; k++)
        if (whole_number(ws_csv_cell(&columns->rows[k], column)) != (double)(first + k))
            return false;
    return true;
}

// Returns how many cells of the column are whole numbers from `least` on.
static size_t count_whole(const ws_point_columns_t *columns, size_t column, double least) {
    size_t count = 0;
    for (size_t k = 0; k < columns->count; k++)
        count += whole_number(ws_csv_cell(&columns->rows[k], column)) >= least;
    return count;
}

static bool has_imaginary(const ws_point_columns_t *columns, size_t column) {
    double real = 0, imaginary = 0;
    for (size_t k = 0; k < columns->count; k++)
        if (ws_complex_parse_cell(ws_csv_cell(&columns->rows[k], column), &real, &imaginary) &&
            imaginary != 0)
            return true;
    return false;
}

static size_t width_of(const ws_point_columns_t *columns) {
    size_t width = 0;
    for (size_t k = 0; k < columns->count; k++)
        width = WS_MAX(width, columns->rows[k].count);
    return width;
}

static bool do_labels_agree(const ws_point_columns_t *columns, size_t other, ws_error_t *error) {
    uint32_t *labels = ws_alloc(2 * columns->count, sizeof *labels);
    uint32_t *others = labels + columns->count;
    bool ok = ws_point_columns_labels(columns, columns->label, labels, error) &&
              ws_point_columns_labels(columns, other, others, error);
    for (size_t k = 0; ok && k < columns->count; k++)
        ok = labels[k] == others[k] ||
             ws_fail(error, "line %zu: its two labels differ; keep one column of labels",
                     columns->rows[k].line);
    free(labels);
    return ok;
}

// Returns whether the points are the same whatever this further column was meant to say.
static bool may_ignore(const ws_point_columns_t *columns, const ws_csv_grid_row_t *heading,
                       size_t column, ws_error_t *error) {
    const char *name = ws_csv_cell(heading, column);
    const role_t role = role_of(name);
    if (role == LABEL)
        return do_labels_agree(columns, column, error);
    if (role == PROBABILITY)
        return ws_fail(error, "line %zu: all points are equally likely; remove the column '%.40s'",
                       heading->line, name);
    if (role <= QUADRATURE || has_imaginary(columns, column))
        return ws_fail(error, "line %zu: the column '%.40s' gives the points a second time",
                       heading->line, name);
    if (columns->q == WS_NO_POINT_COLUMN && !has_imaginary(columns, columns->i) &&
        count_numbers(&columns->rows[0]) > 2)
        return ws_fail(error, "line %zu: call the column '%.40s' Q, or remove it", heading->line,
                       name);
    return columns->label != WS_NO_POINT_COLUMN || counts_rows(columns, column, 0) ||
           counts_rows(columns, column, 1) || count_whole(columns, column, 0) < columns->count ||
           ws_fail(error,
                   "line %zu: column %zu, '%.40s', may hold labels; call it label, or remove it",
                   heading->line, column + 1, name);
}

static bool assign_by_heading(ws_point_columns_t *columns, const ws_csv_grid_row_t *heading,
                              ws_error_t *error) {
    const size_t width = width_of(columns);
    columns->i = find_role(heading, IN_PHASE);
    columns->q = find_role(heading, QUADRATURE);
    columns->label = find_role(heading, LABEL);
    for (size_t column = 0; columns->i == WS_NO_POINT_COLUMN && column < width; column++)
        if (has_imaginary(columns, column) || (width == 2 && column != columns->label))
            columns->i = column;
    if (columns->i == WS_NO_POINT_COLUMN)
        return ws_fail(error, "line %zu: no column is called I; " ADVICE, heading->line);
    for (size_t k = 0; k < columns->count; k++)
        if (columns->rows[k].count > heading->count)
            return ws_fail(error, "line %zu: it has %zu values, but line %zu has %zu headings",
                           columns->rows[k].line, columns->rows[k].count, heading->line,
                           heading->count);
    bool is_ignored[WS_CSV_MAX_FIELDS] = {false};
    for (size_t column = 0; column < width; column++) {
        if (column == columns->i || column == columns->q || column == columns->label)
            continue;
        if (!may_ignore(columns, heading, column, error))
            return false;
        is_ignored[column] = role_of(heading->cells[column]) != LABEL;
    }
    ws_csv_note_ignored(heading->cells, is_ignored, width);
    return true;
}

// Whether rows such as "-1,5" may each be one number with a decimal comma.
static bool may_have_decimal_commas(const ws_point_columns_t *columns) {
    bool has_fraction = false;
    for (size_t k = 0; k < columns->count; k++) {
        char *const *cells = columns->rows[k].cells;
        if (strchr(cells[0], '.') || cells[1][strspn(cells[1], "0123456789")])
            return false;
        has_fraction |= whole_number(cells[1]) > 0;
    }
    return has_fraction;
}

static bool assign_by_values(ws_point_columns_t *columns, const ws_complex_table_t *table,
                             ws_error_t *error) {
    const size_t width = columns->rows[0].count, line = columns->rows[0].line;
    for (size_t k = 0; k < columns->count; k++)
        if (columns->rows[k].count != width)
            return ws_fail(error, "line %zu: it has %zu values, but line %zu has %zu",
                           columns->rows[k].line, columns->rows[k].count, line, width);
    const size_t coordinates = table->is_complex || width == 1 ? 1 : 2;
    const bool is_first = has_labels(columns, 0), is_last = has_labels(columns, width - 1);
    if (width > coordinates + 1)
        return ws_fail(error,
                       "line %zu: it has %zu values; write one point on each line, and " ADVICE,
                       line, width);
    if (width > coordinates && is_first && is_last)
        return ws_fail(error, "line %zu: the first or the last column may hold the labels; " ADVICE,
                       line);
    if (width == 2 && coordinates == 2 &&
        (is_first || is_last || counts_rows(columns, 0, 1) ||
         (table->grid.separator == ',' && may_have_decimal_commas(columns))))
        return ws_fail(error, "line %zu: these may be I and Q, or points on the real axis; " ADVICE,
                       line);
    if (width > coordinates)
        columns->label = is_first ? 0 : width - 1;
    columns->i = columns->label == 0;
    columns->q = coordinates == 2 ? columns->i + 1 : WS_NO_POINT_COLUMN;
    return true;
}

static bool is_heading(const ws_csv_grid_row_t *row) {
    const int roles = has_role(row, IN_PHASE) + has_role(row, QUADRATURE) + has_role(row, LABEL);
    return roles >= 2 || (!row->is_comment && row->count > 1 && has_role(row, LABEL));
}

// Such a row is no footnote but a point, even if none of its cells is a proper number.
static bool starts_with_digits(const ws_csv_grid_row_t *row) {
    const char *cell = row->cells[0];
    return !row->is_comment && isdigit((unsigned char)cell[strspn(cell, "(+-.")]);
}

// Takes the rows of points, and returns the heading above them or NULL. `title` is the last row
// above them, if there is one.
static const ws_csv_grid_row_t *take_rows(ws_point_columns_t *columns, const ws_csv_grid_t *grid,
                                          const ws_csv_grid_row_t **title) {
    const ws_csv_grid_row_t *heading = NULL;
    columns->rows = ws_alloc(grid->row_count + 1, sizeof *columns->rows);
    for (size_t i = 0; i < grid->row_count; i++) {
        const ws_csv_grid_row_t *row = &grid->rows[i];
        const size_t numbers = row->is_comment ? 0 : count_numbers(row);
        const bool is_lone_i = row->count == 1 && !row->is_comment && strcmp(*row->cells, "i") == 0;
        if (!heading && is_heading(row) && !(row->is_comment && columns->count > 0)) {
            heading = row;
            columns->count = 0;
        } else if (ws_csv_names_totals(row->cells[0])) {
            continue;
        } else if (heading || columns->count > 0
                       ? numbers > 0 || is_lone_i || starts_with_digits(row)
                       : 2 * numbers >= row->count) {
            columns->rows[columns->count++] = *row;
        } else if (columns->count == 0) {
            *title = row;
        }
    }
    return heading;
}

// Gives each cell a row of its own.
static bool cut_list(ws_point_columns_t *columns, ws_error_t *error) {
    if (width_of(columns) == WS_CSV_MAX_FIELDS)
        return ws_fail(error, "line %zu: it is too long; write one point on each line",
                       columns->rows[0].line);
    size_t count = 0;
    for (size_t k = 0; k < columns->count; k++)
        count += columns->rows[k].count;
    ws_csv_grid_row_t *rows = ws_alloc(count, sizeof *rows), *next = rows;
    for (const ws_csv_grid_row_t *row = columns->rows; row < columns->rows + columns->count; row++)
        for (size_t i = 0; i < row->count; i++)
            *next++ = (ws_csv_grid_row_t){row->line, false, row->cells + i, 1};
    free(columns->rows);
    columns->rows = rows;
    columns->count = count;
    return true;
}

static bool is_list(const ws_point_columns_t *columns, const ws_complex_table_t *table) {
    const bool is_labelled =
        width_of(columns) == 2 && (has_labels(columns, 0) || has_labels(columns, 1));
    return columns->count == 1 || (table->is_complex && table->is_one_list && !is_labelled);
}

// A row of unknown names over the columns may mean anything, except for MATLAB's Var1 and Var2.
static bool check_title(const ws_point_columns_t *columns, const ws_csv_grid_row_t *title,
                        ws_error_t *error) {
    if (!title || title->is_comment || title->count == 1 || title->count != width_of(columns) ||
        title->line + 1 != columns->rows[0].line || strcmp(title->cells[0], "Var1") == 0)
        return true;
    return ws_fail(error, "line %zu: the headings '%.30s' and '%.30s' are unknown; " ADVICE,
                   title->line, title->cells[0], title->cells[1]);
}

// Whether the row above the points names a phase, whatever separates its words.
static bool names_phase(const ws_csv_grid_row_t *row) {
    bool names = false;
    for (size_t i = 0; i < row->count; i++) {
        char *copy = ws_strdup(row->cells[i]);
        for (char *rest = copy; rest;)
            names |= role_of(strsep(&rest, " \t,;_")) == POLAR;
        free(copy);
    }
    return names;
}

bool ws_point_columns_find(ws_point_columns_t *columns, const ws_complex_table_t *table,
                           ws_error_t *error) {
    *columns = (ws_point_columns_t){.q = WS_NO_POINT_COLUMN, .label = WS_NO_POINT_COLUMN};
    const ws_csv_grid_row_t *title = NULL, *heading = take_rows(columns, &table->grid, &title);
    if (columns->count == 0)
        return ws_fail(error, "it has no points; write I,Q on each line");
    const ws_csv_grid_row_t *above = heading ? heading : title;
    if (above && !table->is_complex && !has_role(above, QUADRATURE) && names_phase(above))
        return ws_fail(error, "line %zu: give the points as I and Q, and not by their phase",
                       above->line);
    if (!heading && (!check_title(columns, title, error) ||
                     (is_list(columns, table) && !cut_list(columns, error))))
        return false;
    const size_t count = columns->count;
    if (count < 2 || count > 1U << WS_MAX_SYMBOL_BITS || (count & (count - 1)) != 0)
        return ws_fail(error,
                       "a constellation has 2, 4, 8 and so on up to %u points, but lines %zu to "
                       "%zu have %zu",
                       1U << WS_MAX_SYMBOL_BITS, columns->rows[0].line,
                       columns->rows[count - 1].line, count);
    return heading ? assign_by_heading(columns, heading, error)
                   : assign_by_values(columns, table, error);
}
