// Tables that are worked out once from a parity-check matrix, for the decoder's kernels.
#pragma once

#include "waveform/ldpc/matrix.h"

#include <stdbool.h>

enum { WS_LDPC_SAMPLE_COLUMNS = 64, WS_LDPC_GROUP_ROWS = 4 };

typedef struct {
    // The columns whose beliefs min-sum tests for saturation, spread evenly over those of weight 2
    // or more.
    uint32_t sample_columns[WS_LDPC_SAMPLE_COLUMNS];

    // For each row, whether a group starts there: WS_LDPC_GROUP_ROWS consecutive rows of equal
    // weight that share no column. Sum-product updates those together, with the same result as in
    // turn.
    bool *starts_group;
} ws_ldpc_decoder_tables_t;

// Creates the tables of a matrix.
ws_ldpc_decoder_tables_t *ws_ldpc_decoder_tables_new(const ws_ldpc_matrix_t *matrix);

// Frees the tables, which may be NULL.
void ws_ldpc_decoder_tables_destroy(ws_ldpc_decoder_tables_t *tables);
