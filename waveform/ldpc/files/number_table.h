// Reads the integers of a text file into a table, row by row. It accepts a matrix as people and
// programs write one: with any separators, comments, title lines, and the brackets of MATLAB,
// Python or C.
#pragma once

#include "common/error.h"

#include <stdint.h>

typedef struct {
    uint32_t line;         // where it starts in the file
    uint32_t first, count; // its range in the table's `numbers`
    uint32_t cells;        // fewer than the numbers if a cell has several, as 3+5 or (3,5) has
    bool starts_empty;     // its first cell holds nothing
} ws_number_row_t;

// No row is empty. A lone '-' counts as -1.
typedef struct {
    ws_number_row_t *rows;
    size_t row_count;
    int32_t *numbers;
    bool *shares_cell; // for each number: it is in the cell of the one before it
    size_t title_line; // the last line of words above the numbers, or 0
} ws_number_table_t;

// Reads a table of at least one row, or returns false. With `splits_bits`, 0110 is four numbers,
// and only a first row of two sizes may have other digits. Clear the table after a failure too.
bool ws_number_table_read(ws_number_table_t *table, const char *text, bool splits_bits,
                          ws_error_t *error);

// Frees what the table holds.
void ws_number_table_clear(ws_number_table_t *table);

// Returns the numbers of a row.
static inline const int32_t *ws_number_row(const ws_number_table_t *table, size_t row) {
    return table->numbers + table->rows[row].first;
}

// Returns a view of the table without its first row. Do not clear the view.
static inline ws_number_table_t ws_number_table_rest(const ws_number_table_t *table) {
    ws_number_table_t rest = *table;
    rest.rows++;
    rest.row_count--;
    return rest;
}

// Returns whether a row counts up from 0 or 1, so that it could be the columns' labels.
bool ws_number_row_counts_up(const ws_number_table_t *table, size_t row);

// Returns whether the first numbers of the rows count up from 0 or 1, so that they could be the
// rows' labels.
bool ws_first_numbers_count_up(const ws_number_table_t *table);

// Sets an error that names the row's line, and yields false.
#define ws_fail_row(table, row, error, ...)                                                        \
    (ws_error_set(error, NULL, __VA_ARGS__),                                                       \
     ws_error_prefix(error, "line %u", (table)->rows[row].line), false)

// Finds the whole number after `name` and '=' or ':' in a comment or title, as in "Z = 27". Returns
// 0 if there is none, and -1 if there are several that differ.
int64_t ws_stated_number(const char *text, const char *name);
