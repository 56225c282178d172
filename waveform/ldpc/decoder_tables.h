// Tables that are worked out once from a parity-check matrix, for the decoder's kernels.
#pragma once

#include "waveform/ldpc/diagonals.h"

#include <stdbool.h>

enum { WS_LDPC_SAMPLE_COLUMNS = 64, WS_LDPC_GROUP_ROWS = 4, WS_LDPC_COLUMN_SCALE = 8 };

// Consecutive rows of equal weight, each of which shares no column with the one before it.
typedef struct {
    uint32_t rows, weight;
} ws_ldpc_span_t;

typedef struct {
    // The columns whose beliefs min-sum tests for saturation, spread evenly over those of weight 2
    // or more.
    uint32_t sample_columns[WS_LDPC_SAMPLE_COLUMNS];

    // For each row, whether a group starts there: WS_LDPC_GROUP_ROWS consecutive rows of equal
    // weight that share no column. Sum-product updates those together, with the same result as in
    // turn.
    bool *starts_group;

    // All rows in order, cut into spans. In a span, min-sum reads a row while it writes the one
    // before.
    ws_ldpc_span_t *spans;
    size_t span_count;

    // The column of each one, times WS_LDPC_COLUMN_SCALE. An x86 address can multiply an index by
    // up to 8, which then reaches a vector of up to 64 bytes without a further instruction.
    uint32_t *scaled_columns;

    ws_ldpc_diagonals_t *diagonals; // NULL unless they speed up the parity checks
} ws_ldpc_decoder_tables_t;

// Creates the tables of a matrix.
ws_ldpc_decoder_tables_t *ws_ldpc_decoder_tables_new(const ws_ldpc_matrix_t *matrix);

// Frees the tables, which may be NULL.
void ws_ldpc_decoder_tables_destroy(ws_ldpc_decoder_tables_t *tables);
