// The forms of a parity-check matrix other than alist. Each reader fills in a reading, which its
// caller clears also after a failure.
#pragma once

#include "waveform/ldpc/files/number_table.h"
#include "waveform/ldpc/matrix.h"

typedef struct {
    ws_ldpc_matrix_t *matrix; // the ones of a row may be in any order
    bool *is_unsent;          // for each column; NULL unless the file says which are sent
    char description[400];    // in which the file was taken, to follow "read as"
} ws_matrix_reading_t;

// Gives the reading a matrix without rows, if these sizes are within the limits.
bool ws_matrix_reading_start(ws_matrix_reading_t *reading, uint64_t rows, uint64_t columns,
                             uint64_t ones, ws_error_t *error);
void ws_matrix_reading_clear(ws_matrix_reading_t *reading);

// Ones and zeros, perhaps below their sizes, or with numbered rows and columns.
bool ws_is_dense_matrix(const ws_number_table_t *table);
bool ws_read_dense_matrix(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                          ws_error_t *error);

// The shifts of a quasi-cyclic code. Z is in a first row, or stated in the file's `text`.
bool ws_is_base_matrix(const ws_number_table_t *table, const char *text);
bool ws_read_base_matrix(const ws_number_table_t *table, const char *text,
                         ws_matrix_reading_t *reading, ws_error_t *error);

// A file whose first line, the `banner`, starts with %%MatrixMarket.
bool ws_read_matrix_market(const ws_number_table_t *table, const char *banner,
                           ws_matrix_reading_t *reading, ws_error_t *error);

// The row and the column of a one in each line, without that banner.
bool ws_is_coordinate_list(const ws_number_table_t *table);
bool ws_read_coordinate_list(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                             ws_error_t *error);

// The columns of a check in each line.
bool ws_read_row_lists(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                       ws_error_t *error);
