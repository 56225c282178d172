// A table of numbers as rows of cells, for a reader that knows no heading beforehand. The separator
// is found from the rows of numbers: a tab, a semicolon, a bar, a comma, or blanks.
#pragma once

#include "common/csv/lines.h"

typedef struct {
    size_t line; // counted from 1
    bool is_comment;
    char **cells; // trimmed, and without empty ones at the end; a comment's lack its mark
    size_t count;
} ws_csv_grid_row_t;

typedef struct {
    ws_csv_grid_row_t *rows; // those that are not empty
    size_t row_count;
    char separator; // ' ' for blanks
} ws_csv_grid_t;

// Splits the text into rows. Comments start with #, %, ; or //, or with # after the cells of a row.
ws_csv_grid_t ws_csv_grid_of(const char *text);

// Frees what the grid holds.
void ws_csv_grid_clear(ws_csv_grid_t *grid);

// Returns a cell of the row, or "" if the row is shorter or NULL.
static inline const char *ws_csv_cell(const ws_csv_grid_row_t *row, size_t column) {
    return row && column < row->count ? row->cells[column] : "";
}

// Reads a number with a decimal point or comma, which may be followed by % or dB.
bool ws_csv_parse_cell(const char *cell, double *value);

// Returns whether the cell is empty, or holds a sign for no value, such as "-" or "NaN".
bool ws_csv_is_missing(const char *cell);

// Returns how many cells of the row are numbers.
size_t ws_csv_count_numbers(const ws_csv_grid_row_t *row);
