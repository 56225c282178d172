// Finds which cells of a table hold a constellation's coordinates and labels.
#pragma once

#include "waveform/dsp/files/complex_table.h"

#include <stdint.h>

#define WS_NO_POINT_COLUMN SIZE_MAX

typedef struct {
    // A copy of each row that holds a point. A list of points is cut into rows of one cell.
    ws_csv_grid_row_t *rows;
    size_t count;
    size_t i, q, label; // columns; `i` may hold complex numbers, and the others may be missing
} ws_point_columns_t;

// Finds the rows and the columns, and fails if the table can be read in two ways. Release `rows`
// with free(), also after a failure.
bool ws_point_columns_find(ws_point_columns_t *columns, const ws_complex_table_t *table,
                           ws_error_t *error);

// Reads a column as labels, one for each row. They are all decimal numbers or all strings of bits,
// and each of 0 to count - 1 occurs once.
bool ws_point_columns_labels(const ws_point_columns_t *columns, size_t column, uint32_t *labels,
                             ws_error_t *error);
