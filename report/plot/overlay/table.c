#include "report/plot/overlay/table.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef ws_csv_grid_row_t row_t;

static bool is_number(const char *cell) {
    double value = 0;
    return ws_csv_parse_cell(cell, &value);
}

// In "Eb/N0, 16, 64" the numbers name curves.
static bool heads_numbers(const row_t *row, const row_t *next) {
    return next && is_number(next->cells[0]) &&
           ws_is_signal_ratio(ws_heading_of(row->cells[0]).quantity);
}

// A title such as "Figure 3 of 2019" may have numbers too, but none follow it.
static bool may_be_point(const row_t *row, const row_t *next) {
    const size_t numbers = ws_csv_count_numbers(row);
    return numbers >= 2 && !heads_numbers(row, next) &&
           (!next || numbers == row->count || ws_csv_count_numbers(next) > 0);
}

static bool shares_a_column_of_numbers(const row_t *row, const row_t *point) {
    for (size_t i = 0; row->count <= point->count && i < row->count; i++)
        if (is_number(row->cells[i]) && is_number(point->cells[i]))
            return !heads_numbers(row, point);
    return false;
}

// The first rows may lack a number or have a mistyped one, and must not pass for headings.
static size_t first_row_of_points(const row_t *const *rows, size_t count) {
    size_t first = 0;
    while (first < count && !may_be_point(rows[first], first + 1 < count ? rows[first + 1] : NULL))
        first++;
    const size_t found = first;
    while (found < count && first > 0 && shares_a_column_of_numbers(rows[first - 1], rows[found]))
        first--;
    return first;
}

static bool is_row_of_units(const row_t *row) {
    for (size_t i = 0; i < row->count; i++) {
        const ws_heading_t cell = ws_heading_of(row->cells[i]);
        if (*cell.stem && strcmp(cell.stem, "1") != 0)
            return false;
    }
    return true;
}

static unsigned quantities_in_row(const row_t *row) {
    ws_caption_t text = ws_caption_of("");
    for (size_t i = 0; i < row->count; i++)
        ws_caption_append(&text, "%s ", row->cells[i]);
    const unsigned found = ws_quantities_in(text.text);
    ws_caption_clear(&text);
    return found;
}

// NumPy and gnuplot's users write the headings as a comment.
static const row_t *headings_in_comment(const ws_overlay_table_t *table) {
    const row_t *first = table->rows[0], *before = first > table->grid.rows ? first - 1 : NULL;
    if (!before || !before->is_comment || before->count != first->count)
        return NULL;
    for (size_t i = 0; i < before->count; i++)
        if (ws_is_signal_ratio(ws_heading_of(before->cells[i]).quantity))
            return before;
    return NULL;
}

static bool is_same_row(const row_t *a, const row_t *b) {
    for (size_t i = 0; i < WS_MAX(a->count, b->count); i++)
        if (strcmp(ws_csv_cell(a, i), ws_csv_cell(b, i)) != 0)
            return false;
    return true;
}

// Returns the row of the headings, or NULL. `before` are the rows above the points.
static const row_t *take_headings(ws_overlay_table_t *table, const row_t *const *before,
                                  size_t count) {
    const row_t *units = count > 1 && is_row_of_units(before[count - 1]) ? before[--count] : NULL;
    const bool is_title = count > 0 && before[count - 1]->count < 2;
    const row_t *headings = count > 0 && !is_title ? before[--count] : headings_in_comment(table);
    const row_t *above = headings && !headings->is_comment && count > 0 ? before[count - 1] : NULL;
    table->has_headings = headings != NULL;
    table->heading_line = (headings ? headings : table->rows[0])->line;
    table->column_count = headings ? headings->count : 0;
    for (size_t i = 0; i < WS_CSV_MAX_FIELDS; i++) {
        ws_overlay_column_t *column = &table->columns[i];
        const char *unit = ws_csv_cell(units, i);
        column->heading = ws_caption_of(ws_csv_cell(headings, i));
        if (*unit)
            ws_caption_append(&column->heading, " %s", unit);
        column->above = ws_csv_cell(above, i);
        column->meaning = ws_heading_of(column->heading.text);
        table->is_export |= strcmp(column->heading.text, "stop_reason") == 0;
    }
    table->is_from_wavesweep = table->is_export || strcmp(ws_csv_cell(headings, 1), "kind") == 0;
    for (const row_t *row = table->grid.rows; row < table->rows[0]; row++)
        table->described |= row == headings ? 0 : quantities_in_row(row);
    return headings;
}

static bool check_width(const ws_overlay_table_t *table, const row_t *row, const row_t *headings,
                        ws_error_t *error) {
    const size_t expected = (headings ? headings : table->rows[0])->count;
    if (table->grid.separator == ' ' && row->count != expected)
        return ws_fail(error,
                       "line %zu: there are %zu values where line %zu has %zu; with blanks between "
                       "the columns, "
                       "put a heading of several words in quotes, and write NaN for no value",
                       row->line, row->count, table->heading_line, expected);
    // A decimal comma between commas would shift the columns.
    return !headings || row->count <= expected ||
           (table->grid.separator != ',' && !is_number(row->cells[expected])) ||
           ws_fail(error, "line %zu: there are %zu values under %zu headings", row->line,
                   row->count, expected);
}

bool ws_overlay_table_read(ws_overlay_table_t *table, const char *text, ws_error_t *error) {
    *table = (ws_overlay_table_t){.grid = ws_csv_grid_of(text)};
    const row_t **rows = ws_alloc(table->grid.row_count + 1, sizeof(const row_t *));
    size_t count = 0;
    for (size_t i = 0; i < table->grid.row_count; i++)
        if (!table->grid.rows[i].is_comment)
            rows[count++] = &table->grid.rows[i];
    const size_t first = first_row_of_points(rows, count);
    table->rows = rows + first;
    const row_t *headings = first < count ? take_headings(table, rows, first) : NULL;
    table->rows = rows;
    for (size_t i = first; i < count; i++)
        if (!headings || !is_same_row(rows[i], headings)) // as in files that are joined
            rows[table->row_count++] = rows[i];
    for (size_t i = 0; i < table->row_count; i++) {
        if (!check_width(table, rows[i], headings, error))
            return false;
        if (ws_csv_names_totals(rows[i]->cells[0]) && i > 0 && i + 1 == table->row_count &&
            strcmp(rows[i - 1]->cells[0], rows[i]->cells[0]) != 0)
            return ws_fail(
                error,
                "line %zu: this looks like a row of totals; remove it, or give it another name",
                rows[i]->line);
        table->column_count = WS_MAX(table->column_count, rows[i]->count);
        for (size_t j = 0; j < rows[i]->count; j++) {
            const bool has_number = is_number(rows[i]->cells[j]);
            table->columns[j].number_count += has_number;
            table->columns[j].text_count += !has_number && !ws_csv_is_missing(rows[i]->cells[j]);
        }
    }
    return table->row_count > 0 || ws_fail(error, "no line has the two numbers of a point");
}

void ws_overlay_table_clear(ws_overlay_table_t *table) {
    for (size_t i = 0; i < WS_CSV_MAX_FIELDS; i++)
        ws_caption_clear(&table->columns[i].heading);
    free(table->rows);
    ws_csv_grid_clear(&table->grid);
}

static bool is_called(const ws_overlay_column_t *column, const char *name, bool is_exact) {
    const ws_heading_t wanted = ws_heading_of(name);
    if (is_exact)
        return strcasecmp(column->heading.text, name) == 0;
    return *wanted.letters && wanted.part == column->meaning.part &&
           (strcmp(wanted.letters, column->meaning.letters) == 0 ||
            strcmp(wanted.letters, column->meaning.stem) == 0);
}

bool ws_overlay_table_find(const ws_overlay_table_t *table, const char *name, size_t *column,
                           ws_error_t *error) {
    int64_t number = 0;
    if (ws_parse_integer(name, &number) && number >= 1 && number <= (int64_t)table->column_count) {
        *column = (size_t)number - 1;
        return true;
    }
    size_t matches = 0;
    for (int is_exact = 1; matches == 0 && is_exact >= 0; is_exact--)
        for (size_t i = 0; i < table->column_count; i++)
            if (is_called(&table->columns[i], name, is_exact)) {
                *column = i;
                matches++;
            }
    if (matches == 1)
        return true;
    ws_error_set(error, NULL, "line %zu: there is %s column '%.60s'", table->heading_line,
                 matches ? "more than one" : "no", name);
    ws_overlay_table_list(table, error);
    return false;
}

void ws_overlay_table_list(const ws_overlay_table_t *table, ws_error_t *error) {
    if (!table->has_headings)
        ws_text_append(error->text, sizeof error->text,
                       "\nthe file has %zu columns, and no headings", table->column_count);
    for (size_t i = 0; table->has_headings && i < table->column_count; i++)
        ws_text_append(error->text, sizeof error->text, "%s%zu '%.40s'",
                       i ? ", " : "\nthe columns are ", i + 1, table->columns[i].heading.text);
}
