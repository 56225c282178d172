// A sparse parity-check matrix, stored as the columns of the ones in each row. Rows and columns
// count from 0.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Treat the members as read-only; ws_ldpc_matrix_add_row builds them.
typedef struct {
    size_t rows, columns;
    uint32_t *starts; // row r is ones[starts[r]] to ones[starts[r + 1] - 1]
    uint32_t *ones;   // the column of each one, row by row
} ws_ldpc_matrix_t;

// Creates a matrix with so many columns and no rows yet.
ws_ldpc_matrix_t *ws_ldpc_matrix_new(size_t columns);

// Frees the matrix, which may be NULL.
void ws_ldpc_matrix_destroy(ws_ldpc_matrix_t *matrix);

// Appends a row with ones in these `count` columns, none of which may occur twice.
void ws_ldpc_matrix_add_row(ws_ldpc_matrix_t *matrix, const uint32_t *columns, size_t count);

// Creates the transpose of a matrix. Each of its rows lists its columns in rising order.
ws_ldpc_matrix_t *ws_ldpc_matrix_transposed(const ws_ldpc_matrix_t *matrix);

// Returns the greatest number of ones in a row.
size_t ws_ldpc_matrix_heaviest_row(const ws_ldpc_matrix_t *matrix);

// Returns the number of ones in the whole matrix.
static inline size_t ws_ldpc_matrix_ones(const ws_ldpc_matrix_t *matrix) {
    return matrix->starts[matrix->rows];
}

// Returns the number of ones in a row.
static inline size_t ws_ldpc_row_weight(const ws_ldpc_matrix_t *matrix, size_t row) {
    return matrix->starts[row + 1] - matrix->starts[row];
}

// Returns the columns of a row's ones.
static inline const uint32_t *ws_ldpc_row(const ws_ldpc_matrix_t *matrix, size_t row) {
    return matrix->ones + matrix->starts[row];
}

// Returns the set of frames that fail this row's parity check. `bits` is a batch with a word for
// each column.
static inline uint32_t ws_ldpc_row_parity(const ws_ldpc_matrix_t *matrix, size_t row,
                                          const uint32_t *bits) {
    uint32_t parity = 0;
    for (size_t one = matrix->starts[row]; one < matrix->starts[row + 1]; one++)
        parity ^= bits[matrix->ones[one]];
    return parity;
}
