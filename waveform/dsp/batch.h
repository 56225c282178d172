// The data layout that all signal-processing functions share: a batch of 32 frames, side by side.
//
// Hard bits are arrays of uint32_t words. Word i holds bit i of every frame, with frame f in bit f.
// Samples and soft bits are arrays of rows. Row i holds value i of every frame, with frame f in
// element f. A set of frames, such as those that failed, is one word with a bit for each frame.
#pragma once

#include "seedtable/stream.h"

#include <stdint.h>

enum { WS_BATCH = WS_ROW };

// The set of all frames of a batch.
#define WS_ALL_FRAMES UINT32_MAX

// Returns the set of the first `count` frames. The count is 1 to WS_BATCH.
static inline uint32_t ws_first_frames(size_t count) {
    return WS_ALL_FRAMES >> (WS_BATCH - count);
}

// One soft bit of each frame: the log-likelihood ratio (LLR) ln(P(bit 0) / P(bit 1)), in steps of
// 1/16. It is clipped at WS_LLR_MAX steps, an LLR near 32, where a bit is wrong once in 1e14.
typedef struct {
    int16_t frames[WS_BATCH];
} ws_llr_row_t;

enum { WS_LLR_STEPS_PER_UNIT = 16, WS_LLR_MAX = 511 };

// Sets errors[f] to the number of groups in which frame f of `a` and `b` differ. Each array has
// `groups` groups of `group_bits` consecutive bits. Groups of 1 give bit errors, and groups of a
// symbol's bits give symbol errors.
void ws_batch_count_errors(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                           uint32_t errors[WS_BATCH]);

// Returns the sum of those numbers over the frames whose bit is set, for up to 2^24 groups.
uint64_t ws_batch_total_errors(const uint32_t *a, const uint32_t *b, size_t groups,
                               size_t group_bits, uint32_t frames);

// Rounds and clips `count` rows of LLRs, WS_BATCH floats each, to soft bits.
void ws_batch_quantise(const float *llrs, size_t count, ws_llr_row_t *rows);

// Adds row i of `llrs` to row positions[i] of `sums`, for `count` rows, and clips the sums. This
// undoes interleaving and combines the soft bits of a bit that was sent more than once.
void ws_batch_combine(const ws_llr_row_t *llrs, const uint32_t *positions, size_t count,
                      ws_llr_row_t *sums);

// Returns a default for the key `block_frames`: the power of two, at least WS_BATCH, of frames that
// take 7 to 14 ms. Estimate `frame_cost_ns` from the parameters alone and never from a clock, since
// the block size affects the results.
int64_t ws_batch_block_frames(double frame_cost_ns);
