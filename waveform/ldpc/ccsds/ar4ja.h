// The structure of the AR4JA codes of CCSDS 131.0-B, 7.4.2. The matrix consists of blocks of M rows
// and M columns, M being the block size. A block is a sum of permutations, and a permutation is a
// circulant for each quarter of its rows.
#pragma once

#include "waveform/ldpc/matrix.h"

enum {
    WS_AR4JA_BLOCK_ROWS = 3, // and as many block columns of parity, of which the last is punctured
    WS_AR4JA_QUARTERS = 4,
    WS_AR4JA_MAX_TERMS = 3
};

typedef struct {
    size_t block_size;  // a power of two from 128 to 8192
    size_t info_blocks; // 2, 4 or 8
} ws_ar4ja_t;

// In one quarter of a permutation, row r has its one in column r + shift of this quarter.
typedef struct {
    size_t quarter, shift;
} ws_ar4ja_circulant_t;

typedef struct {
    size_t count;
    ws_ar4ja_circulant_t terms[WS_AR4JA_MAX_TERMS];
} ws_ar4ja_sum_t;

// Returns the circulants in one quarter of a block's rows.
ws_ar4ja_sum_t ws_ar4ja_sum(ws_ar4ja_t code, size_t block_row, size_t block_column, size_t quarter);

// Creates the parity-check matrix, with the standard's last block row first. Release it with
// ws_ldpc_matrix_destroy.
ws_ldpc_matrix_t *ws_ar4ja_matrix(ws_ar4ja_t code);
