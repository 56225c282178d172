// Reads an LDPC code from a file in MacKay's alist format, which has these lines:
//
//     the number of columns and of rows
//     the greatest weight of a column and of a row
//     the weight of every column
//     the weight of every row
//     for each column, a line with the rows of its ones, counted from 1
//     for each row, a line with the columns of its ones, counted from 1
//
// The lists may be padded with zeros.
#pragma once

#include "common/attachment.h"
#include "waveform/ldpc/encoder.h"

typedef struct {
    ws_ldpc_matrix_t *matrix;
    ws_ldpc_encoder_t *encoder;
    size_t info_bits; // the columns minus the rank; at least 1
} ws_alist_code_t;

// The `format` for a key of type WS_PARAM_FILE. With it, ws_attachment_contents returns a
// ws_alist_code_t.
extern const ws_file_format_t ws_alist_format;
