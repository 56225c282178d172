// Works out the bits of a codeword that follow one by one, each from a row in which it is the last
// unknown. It works on a batch of frames (see dsp/batch.h), and threads may share it.
#pragma once

#include "waveform/ldpc/matrix.h"

// The bit in `column` follows from `row`.
typedef struct {
    uint32_t row, column;
} ws_ldpc_step_t;

typedef struct ws_ldpc_substitution ws_ldpc_substitution_t;

// Creates a substitution from steps, none of which needs a later one. The `late_columns` are those
// that ws_ldpc_substitution_flip may change, and no step may set one of them.
ws_ldpc_substitution_t *ws_ldpc_substitution_new(const ws_ldpc_matrix_t *matrix,
                                                 const ws_ldpc_step_t *steps, size_t step_count,
                                                 const uint32_t *late_columns, size_t late_count);

// Frees the substitution, which may be NULL.
void ws_ldpc_substitution_destroy(ws_ldpc_substitution_t *substitution);

// Sets the bits of all steps.
void ws_ldpc_substitution_run(const ws_ldpc_substitution_t *substitution, uint32_t *codewords);

// After a run, flips late column i in the frames flips[i], and every bit that follows from it.
void ws_ldpc_substitution_flip(const ws_ldpc_substitution_t *substitution, const uint32_t *flips,
                               uint32_t *codewords);
