// The cells of a text whose numbers may be complex, and may stand in the brackets of an array.
#pragma once

#include "common/csv/grid.h"

typedef struct {
    ws_csv_grid_t grid;
    bool is_complex;  // some number is written with i or j
    bool is_one_list; // one pair of square brackets encloses the numbers
} ws_complex_table_t;

// Splits the text into cells. Release `grid` with ws_csv_grid_clear.
ws_complex_table_t ws_complex_table_of(const char *text);

// Reads a cell such as 0.7, -0.7j or 0.7-0.7i. Returns false if it is no number.
bool ws_complex_parse_cell(const char *cell, double *real, double *imaginary);
