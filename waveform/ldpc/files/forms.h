// Recognisers and readers for the file formats of a parity-check matrix other than alist. A reader
// fills in a ws_matrix_reading_t and returns false on failure. Its caller clears the reading in
// either case.
#pragma once

#include "waveform/ldpc/files/number_table.h"
#include "waveform/ldpc/matrix.h"

typedef struct {
    ws_ldpc_matrix_t *matrix; // the ones of a row may be in any order
    bool *is_unsent;          // for each column; NULL unless the file says which are sent
    char description[400];    // how the file was understood, to follow "read as" in a note
} ws_matrix_reading_t;

// Gives the reading a matrix with no rows yet. Returns false if the sizes exceed the limits.
bool ws_matrix_reading_start(ws_matrix_reading_t *reading, uint64_t rows, uint64_t columns,
                             uint64_t ones, ws_error_t *error);

// Frees what the reading holds, and leaves it empty.
void ws_matrix_reading_clear(ws_matrix_reading_t *reading);

// Returns whether the table looks like a matrix of ones and zeros that is written out in full.
bool ws_is_dense_matrix(const ws_number_table_t *table);

// Reads a matrix of ones and zeros. A line with its sizes may come first, and its rows and columns
// may be numbered.
bool ws_read_dense_matrix(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                          ws_error_t *error);

// Returns whether the table looks like the shifts of a quasi-cyclic code. `text` is the whole file.
bool ws_is_base_matrix(const ws_number_table_t *table, const char *text);

// Reads and expands the shifts of a quasi-cyclic code. The lifting size Z is in the table's first
// row, or is stated in the file's `text`.
bool ws_read_base_matrix(const ws_number_table_t *table, const char *text,
                         ws_matrix_reading_t *reading, ws_error_t *error);

// Reads a MatrixMarket file, whose `banner` is the line that starts with %%MatrixMarket.
bool ws_read_matrix_market(const ws_number_table_t *table, const char *banner,
                           ws_matrix_reading_t *reading, ws_error_t *error);

// Returns whether each line of the table looks like the row and the column of a one.
bool ws_is_coordinate_list(const ws_number_table_t *table);

// Reads a file with the row and the column of a one in each line, and no MatrixMarket banner.
bool ws_read_coordinate_list(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                             ws_error_t *error);

// Reads a file in which each line lists the columns of one parity check.
bool ws_read_row_lists(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                       ws_error_t *error);
