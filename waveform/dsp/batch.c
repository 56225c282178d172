#include "waveform/dsp/batch.h"

#include "waveform/dsp/batch_kernels.h"

#include <string.h>

void ws_batch_count_errors(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                           uint32_t errors[WS_BATCH]) {
    // Behind a good code most batches have no error, and comparing is much quicker than counting.
    if (memcmp(a, b, groups * group_bits * sizeof *a) == 0)
        memset(errors, 0, WS_BATCH * sizeof *errors);
    else
        ws_batch_kernels()->count_errors(a, b, groups, group_bits, errors);
}

uint64_t ws_batch_total_errors(const uint32_t *a, const uint32_t *b, size_t groups,
                               size_t group_bits, uint32_t frames) {
    return ws_batch_kernels()->total_errors(a, b, groups, group_bits, frames);
}

void ws_batch_quantise(const float *llrs, size_t count, ws_llr_row_t *rows) {
    ws_batch_kernels()->quantise(llrs, count, rows);
}

void ws_batch_combine(const ws_llr_row_t *llrs, const uint32_t *positions, size_t count,
                      ws_llr_row_t *sums) {
    ws_batch_kernels()->combine(llrs, positions, count, sums);
}

int64_t ws_batch_block_frames(double frame_cost_ns) {
    const double longest_block_ns = 14e6;
    int64_t frames = WS_BATCH;
    while (2 * (double)frames * frame_cost_ns <= longest_block_ns)
        frames *= 2;
    return frames;
}
