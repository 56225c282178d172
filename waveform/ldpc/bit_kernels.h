// The kernels that work on batches of hard bits (see dsp/batch.h), for the encoder and for both
// rules of the decoder.
#pragma once

#include "common/isa.h"
#include "waveform/ldpc/diagonals.h"

typedef struct {
    // Returns the frames that fail a parity check. It may stop once all of `frames` have failed.
    uint32_t (*failing)(const ws_ldpc_matrix_t *matrix, const uint32_t *bits, uint32_t frames);

    // Does the same from the matrix's diagonals. It reads, but ignores, WS_LDPC_BAND_ROWS words on
    // either side of `bits`.
    uint32_t (*failing_on_diagonals)(const ws_ldpc_diagonals_t *diagonals, const uint32_t *bits,
                                     uint32_t frames);

    // Sets bits[targets[r]] to the parity of row r, for one row after the other.
    void (*assign_parities)(const ws_ldpc_matrix_t *matrix, const uint32_t *targets,
                            uint32_t *bits);

    // Sets each of `frames` in `to`, a batch of `count` words, to the frame of `from` whose number
    // is `offset` higher.
    void (*copy_frames)(const uint32_t *from, int offset, uint32_t frames, uint32_t *to,
                        size_t count);
} ws_ldpc_bit_kernels_t;

WS_DECLARE_KERNELS(ws_ldpc_bit_kernels)
