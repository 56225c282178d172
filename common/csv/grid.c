#include "common/csv/grid.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SAMPLED_ROWS = 2000 };

bool ws_csv_parse_cell(const char *cell, double *value) {
    size_t length = strlen(cell) - (ws_text_ends_with(cell, "%")    ? 1
                                    : ws_text_ends_with(cell, "dB") ? 2
                                                                    : 0);
    while (length > 0 && cell[length - 1] == ' ')
        length--;
    return length > 0 && *cell != ',' && cell[length - 1] != ',' &&
           ws_csv_parse_number(cell, length, value);
}

bool ws_csv_is_missing(const char *cell) {
    static const char *const SIGNS[] = {"",    "-",    "--",  "nan",  "na",
                                        "n/a", "#n/a", "#nv", "null", "none"};
    for (size_t i = 0; i < WS_COUNT_OF(SIGNS); i++)
        if (strcasecmp(cell, SIGNS[i]) == 0)
            return true;
    return false;
}

size_t ws_csv_count_numbers(const ws_csv_grid_row_t *row) {
    size_t count = 0;
    double value = 0;
    for (size_t i = 0; i < row->count; i++)
        count += ws_csv_parse_cell(row->cells[i], &value);
    return count;
}

// Turns the blanks between cells into one tab each, in place. A unit stays with what is before it.
static void blanks_to_tabs(char *text) {
    char *to = text;
    bool is_quoted = false, is_in_brackets = false;
    for (const char *from = text; *from; from++) {
        is_quoted = *from != '\n' && is_quoted != (*from == '"');
        is_in_brackets = strchr("([", *from) || (is_in_brackets && !strchr(")]\n", *from));
        if (is_quoted || is_in_brackets || !isblank((unsigned char)*from)) {
            *to++ = *from;
            continue;
        }
        from += strspn(from, " \t") - 1;
        const bool is_unit_next =
            (from[1] && strchr("([%", from[1])) ||
            (strncmp(from + 1, "dB", 2) == 0 && !isalnum((unsigned char)from[3]));
        if (to > text && to[-1] != '\n')
            *to++ = is_unit_next ? ' ' : '\t';
    }
    *to = '\0';
}

// Returns the length of the mark that makes the line a comment, or 0. "#7" may name a curve, and
// "#DIV/0!" is a spreadsheet's failed value.
static size_t comment_mark_bytes(const char *line, char separator) {
    const size_t blanks = strspn(line, " ");
    line += blanks;
    const size_t word = *line == '#' ? strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    const bool is_error_value = word > 0 && (line[word + 1] == '!' || line[word + 1] == '?' ||
                                             strncmp(line, "#N/A", 4) == 0);
    if (*line == separator || is_error_value || (*line == '#' && isdigit((unsigned char)line[1])))
        return 0;
    const size_t length = strncmp(line, "//", 2) == 0 ? 2
                          : strncmp(line, "\"#", 2) == 0 && !isdigit((unsigned char)line[2])
                              ? 2
                              : strspn(line, "#%;");
    return length > 0 ? blanks + length : 0;
}

static size_t without_comment(char **cells, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && cells[i][0] == '#' && (!cells[i][1] || cells[i][1] == ' '))
            return i;
        char *mark = strstr(cells[i], " #");
        double value = 0;
        if (!mark)
            continue;
        *mark = '\0';
        if (mark[2] == ' ' || ws_csv_parse_cell(cells[i], &value)) {
            ws_text_trim(cells[i]);
            return i + 1;
        }
        *mark = ' ';
    }
    return count;
}

static void add_row(ws_csv_grid_t *grid, ws_csv_grid_row_t row, char *const *cells) {
    if (row.count == 0)
        return;
    row.cells = ws_alloc(row.count, sizeof *row.cells);
    for (size_t i = 0; i < row.count; i++)
        row.cells[i] = ws_strdup(cells[i]);
    grid->rows = ws_grow(grid->rows, grid->row_count, sizeof row);
    grid->rows[grid->row_count++] = row;
}

static ws_csv_grid_t split_with(const char *text, char separator, size_t most_rows) {
    ws_csv_grid_t grid = {.separator = separator};
    char *copy = ws_strdup(text), *cells[WS_CSV_MAX_FIELDS];
    if (separator == ' ')
        blanks_to_tabs(copy);
    const char between = (char)(separator == ' ' ? '\t' : separator);
    size_t lines = 0;
    for (char *rest = copy; rest && grid.row_count < most_rows;) {
        const size_t mark = comment_mark_bytes(rest, between);
        ws_csv_grid_row_t row = {.line = lines + 1, .is_comment = mark > 0};
        if (row.is_comment) {
            char *comment = strsep(&rest, "\n") + mark;
            comment += strspn(comment, " \t");
            row.count = ws_csv_take_fields(&comment, between, &lines, cells);
        } else {
            row.count = without_comment(cells, ws_csv_take_fields(&rest, between, &lines, cells));
        }
        add_row(&grid, row, cells);
    }
    free(copy);
    return grid;
}

// The right separator gives the most rows with two numbers, and the fewest other cells in them.
static double merit_of(const char *text, char separator) {
    ws_csv_grid_t grid = split_with(text, separator, SAMPLED_ROWS);
    size_t rows = 0, other_cells = 0;
    for (size_t i = 0; i < grid.row_count; i++) {
        const size_t numbers = ws_csv_count_numbers(&grid.rows[i]);
        if (numbers < 2 || grid.rows[i].is_comment)
            continue;
        rows++;
        for (size_t column = 0; column < grid.rows[i].count; column++)
            other_cells += *grid.rows[i].cells[column] != '\0';
        other_cells -= numbers;
    }
    ws_csv_grid_clear(&grid);
    return rows > 0 ? (double)rows + 1 / (2.0 + (double)other_cells) : 0;
}

ws_csv_grid_t ws_csv_grid_of(const char *text) {
    const char *hint = text + (*text == '"');
    if (strncasecmp(hint, "sep=", 4) == 0 && hint[4] && hint[4] != '\n')
        return split_with(hint + strcspn(hint, "\n"), hint[4], SIZE_MAX);
    char best = ',';
    double best_merit = 0;
    for (const char *separator = "\t;|, "; *separator; separator++) {
        // Commas and blanks also stand between the numbers of a title, so they must do far better.
        const double merit = merit_of(text, *separator) / (strchr(", ", *separator) ? 3 : 1);
        if (merit > best_merit) {
            best = *separator;
            best_merit = merit;
        }
    }
    return split_with(text, best, SIZE_MAX);
}

void ws_csv_grid_clear(ws_csv_grid_t *grid) {
    for (size_t i = 0; i < grid->row_count; i++) {
        for (size_t column = 0; column < grid->rows[i].count; column++)
            free(grid->rows[i].cells[column]);
        free(grid->rows[i].cells);
    }
    free(grid->rows);
    *grid = (ws_csv_grid_t){0};
}
