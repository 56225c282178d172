// A parity-check matrix as pieces of diagonals. The ones of a quasi-cyclic code lie on few of them,
// and a diagonal's columns are neighbours, so one vector load serves many rows.
#pragma once

#include "waveform/ldpc/matrix.h"

// The matrix is cut into bands of so many rows.
enum { WS_LDPC_BAND_ROWS = 16 };

// Row r of a band has a one in column first_column + r, if bit r of `rows` is set. The other rows'
// columns may lie outside the matrix, by less than WS_LDPC_BAND_ROWS.
typedef struct {
    int32_t first_column;
    uint32_t rows;
} ws_ldpc_diagonal_t;

typedef struct {
    size_t band_count;
    uint32_t *starts; // band b is items[starts[b]] to items[starts[b + 1] - 1]
    ws_ldpc_diagonal_t *items;
} ws_ldpc_diagonals_t;

// Creates the diagonals of a matrix, or returns NULL if they are too short to save any time.
ws_ldpc_diagonals_t *ws_ldpc_diagonals_new(const ws_ldpc_matrix_t *matrix);

// Frees the diagonals, which may be NULL.
void ws_ldpc_diagonals_destroy(ws_ldpc_diagonals_t *diagonals);
