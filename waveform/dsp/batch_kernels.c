#include "waveform/dsp/batch_kernels.h"

#include "common/memory.h"
#include "waveform/dsp/llr_simd.h"

enum { ROW_VECTORS = WS_BATCH / LANES16 };

WS_INLINE void count_run(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                         vi16 counts[ROW_VECTORS]) {
    for (size_t group = 0; group < groups; group++) {
        uint32_t wrong = 0;
        for (size_t bit = 0; bit < group_bits; bit++)
            wrong |= *a++ ^ *b++;
        WS_UNROLL
        for (size_t v = 0; v < ROW_VECTORS; v++)
            counts[v] = vi16_count_bits(counts[v], wrong >> v * LANES16);
    }
}

static void count_errors(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                         uint32_t errors[WS_BATCH]) {
    memset(errors, 0, WS_BATCH * sizeof errors[0]);
    while (groups > 0) {
        const size_t run = WS_MIN(groups, (size_t)INT16_MAX);
        vi16 counts[ROW_VECTORS] = {{0}};
        if (group_bits == 1)
            count_run(a, b, run, 1, counts);
        else
            count_run(a, b, run, group_bits, counts);
        uint16_t by_frame[WS_BATCH];
        memcpy(by_frame, counts, sizeof by_frame);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            errors[frame] += by_frame[frame];
        a += run * group_bits;
        b += run * group_bits;
        groups -= run;
    }
}

// Counts in parallel, since not every instruction set counts the bits of a vector's lanes.
WS_INLINE vu32 count_ones(vu32 x) {
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    x = (x + (x >> 4)) & 0x0F0F0F0F;
    x += x >> 8;
    return (x + (x >> 16)) & 0x3F;
}

static uint64_t total_errors(const uint32_t *a, const uint32_t *b, size_t groups, size_t group_bits,
                             uint32_t frames) {
    uint64_t total = 0;
    vu32 counts = {0};
    for (; group_bits == 1 && groups >= LANES32; groups -= LANES32, a += LANES32, b += LANES32)
        counts += count_ones((vu32_load(a) ^ vu32_load(b)) & frames);
    for (size_t lane = 0; lane < LANES32; lane++)
        total += counts[lane];
    for (size_t group = 0; group < groups; group++) {
        uint32_t wrong = 0;
        for (size_t bit = 0; bit < group_bits; bit++)
            wrong |= *a++ ^ *b++;
        total += (uint64_t)__builtin_popcount(wrong & frames);
    }
    return total;
}

static void quantise(const float *llrs, size_t count, ws_llr_row_t *rows) {
    const vf32 steps = vf32_splat(WS_LLR_STEPS_PER_UNIT);
    for (size_t row = 0; row < count; row++)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            const float *from = llrs + row * WS_BATCH + frame;
            store_llrs(&rows[row], frame, vf32_load(from) * steps,
                       vf32_load(from + LANES32) * steps);
        }
}

static void combine(const ws_llr_row_t *restrict llrs, const uint32_t *positions, size_t count,
                    ws_llr_row_t *restrict sums) {
    for (size_t row = 0; row < count; row++) {
        int16_t *sum = sums[positions[row]].frames;
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            const int16_t total = (int16_t)(sum[frame] + llrs[row].frames[frame]);
            sum[frame] = (int16_t)WS_MAX(WS_MIN(total, WS_LLR_MAX), -WS_LLR_MAX);
        }
    }
}

WS_DEFINE_KERNELS(ws_batch_kernels) = {count_errors, total_errors, quantise, combine};
