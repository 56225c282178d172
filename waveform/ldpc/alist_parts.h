// The separate steps of ws_alist_format, for the readers of other file formats in files/.
#pragma once

#include "waveform/ldpc/alist.h"

#ifndef WS_MAX_MATRIX_ONES
#define WS_MAX_MATRIX_ONES 500000
#endif
#ifndef WS_MAX_MATRIX_SIDE
#define WS_MAX_MATRIX_SIDE 200000
#endif

// Parses the text of an alist file, taking its first size as the number of columns. Returns NULL on
// failure.
ws_ldpc_matrix_t *ws_alist_read_matrix(const char *text, ws_error_t *error);

// Creates the matrix's encoder and sets its number of information bits, which may be 0. Returns
// NULL on failure.
ws_ldpc_encoder_t *ws_alist_encoder(const ws_ldpc_matrix_t *matrix, size_t *info_bits,
                                    ws_error_t *error);

// Writes the matrix as an alist file. Each row must list its columns in rising order.
void ws_alist_write_matrix(const ws_ldpc_matrix_t *matrix, FILE *to);
