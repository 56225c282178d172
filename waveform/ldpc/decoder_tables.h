// What the decoders look up about a matrix.
#pragma once

#include "waveform/ldpc/matrix.h"

#include <stdbool.h>

enum { WS_LDPC_SAMPLE_COLUMNS = 64, WS_LDPC_GROUP_ROWS = 4 };

typedef struct {
    uint32_t sample_columns[WS_LDPC_SAMPLE_COLUMNS]; // spread evenly over those with several ones

    // For each row. A group is WS_LDPC_GROUP_ROWS rows of one weight that share no column, so they
    // give the same together as in turn.
    bool *starts_group;
} ws_ldpc_decoder_tables_t;

ws_ldpc_decoder_tables_t *ws_ldpc_decoder_tables_new(const ws_ldpc_matrix_t *matrix);
void ws_ldpc_decoder_tables_destroy(ws_ldpc_decoder_tables_t *tables);
