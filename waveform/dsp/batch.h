// Kernels run a batch of 32 frames side by side. One bit of the frames is a word, with frame f in
// bit f; one sample of them is a row, with frame f in element f.
#pragma once

#include "seedtable/stream.h"

#include <stdint.h>

enum { WS_BATCH = WS_ROW };

#define WS_ALL_FRAMES UINT32_MAX

// The word with a bit for each of the first `count` frames, which is at least 1.
static inline uint32_t ws_first_frames(size_t count) {
    return WS_ALL_FRAMES >> (WS_BATCH - count);
}

// ln(P(bit 0) / P(bit 1)), in steps of 1/16 and cut off near 32, where a bit is wrong once in 1e14.
typedef struct {
    int16_t frames[WS_BATCH];
} ws_llr_row_t;

enum { WS_LLR_STEPS_PER_UNIT = 16, WS_LLR_MAX = 511 };

// For each frame, counts the groups of `group_bits` consecutive bits in which `a` and `b` differ.
void ws_batch_count_errors(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                           uint32_t errors[WS_BATCH]);

// Rounds `count` rows of log-likelihood ratios.
void ws_batch_quantise(const float *llrs, size_t count, ws_llr_row_t *rows);

// Adds row i of `llrs` to row positions[i] of `sums`: a bit that was received again.
void ws_batch_combine(const ws_llr_row_t *llrs, const uint32_t *positions, size_t count,
                      ws_llr_row_t *sums);

// A default for `block_frames`: the whole batches, a power of two, that take 7 to 14 ms.
// `frame_cost_ns` must follow from the parameters alone.
int64_t ws_batch_block_frames(double frame_cost_ns);
