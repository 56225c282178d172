// The vector kernels behind batch.h.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"

typedef struct {
    // Counts the groups of bits that differ in each frame; see ws_batch_count_errors.
    void (*count_errors)(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                         uint32_t errors[WS_BATCH]);

    // Returns the sum of those counts over a set of frames.
    uint64_t (*total_errors)(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                             uint32_t frames);

    // Rounds rows of LLRs to soft bits; see ws_batch_quantise.
    void (*quantise)(const float *llrs, size_t count, ws_llr_row_t *rows);

    // Adds soft bits to the rows at these positions; see ws_batch_combine.
    void (*combine)(const ws_llr_row_t *llrs, const uint32_t *positions, size_t count,
                    ws_llr_row_t *sums);
} ws_batch_kernels_t;

WS_DECLARE_KERNELS(ws_batch_kernels)
