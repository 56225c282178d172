// A systematic LDPC encoder that is derived from any parity-check matrix, even one with linearly
// dependent rows. It works on a batch of frames (see dsp/batch.h).
#pragma once

#include "common/error.h"
#include "waveform/ldpc/matrix.h"

typedef struct ws_ldpc_encoder ws_ldpc_encoder_t;

// Creates an encoder that puts the information in the first `leading_columns` columns, as far as
// the matrix allows. Returns NULL if the matrix is too far from triangular to encode at a useful
// speed. The matrix must outlive the encoder.
ws_ldpc_encoder_t *ws_ldpc_encoder_new(const ws_ldpc_matrix_t *matrix, size_t leading_columns,
                                       ws_error_t *error);

// Creates an encoder for a matrix with any number of redundant rows, which takes longer. Returns
// NULL if even its independent rows are too far from triangular.
ws_ldpc_encoder_t *ws_ldpc_encoder_of_redundant(const ws_ldpc_matrix_t *matrix, ws_error_t *error);

// Frees the encoder, which may be NULL.
void ws_ldpc_encoder_destroy(ws_ldpc_encoder_t *encoder);

// Returns the columns that carry the information, in rising order, and sets `count` to their
// number: the matrix's columns minus its rank. The encoder owns the array.
const uint32_t *ws_ldpc_encoder_info_columns(const ws_ldpc_encoder_t *encoder, size_t *count);

// Fills in the parity bits. `codewords` has a word for each column, and the caller has written the
// information columns. Threads may share an encoder.
void ws_ldpc_encode(const ws_ldpc_encoder_t *encoder, uint32_t *codewords);
