#include "waveform/fec/polar/batch_kernels.h"

#include "common/simd/math.h"
#include "common/simd/permutation.h"

WS_INLINE vu32 transform_vector(vu32 x) {
    WS_UNROLL
    for (int half = 1; half < LANES32; half *= 2)
        x ^= vu32_swap_neighbours(x, sizeof(uint32_t) * (size_t)half) &
             (vu32)((vi32_lane_numbers() & half) == 0);
    return x;
}

static void transform(uint32_t *words, size_t length) {
    if (length < LANES32) {
        vu32 padded = {0};
        memcpy(&padded, words, length * sizeof *words);
        padded = transform_vector(padded);
        memcpy(words, &padded, length * sizeof *words);
        return;
    }
    for (size_t i = 0; i < length; i += LANES32)
        vu32_store(words + i, transform_vector(vu32_load(words + i)));
    for (size_t half = LANES32; half < length; half *= 2)
        for (uint32_t *first = words; first < words + length; first += 2 * half)
            for (uint32_t *at = first; at < first + half; at += LANES32)
                vu32_store(at, vu32_load(at) ^ vu32_load(at + half));
}

static void select_words(const uint32_t *from, const uint32_t *mask, size_t count,
                         uint32_t *words) {
    for (size_t i = 0; i < count; i++)
        words[i] = from[i] & mask[i];
}

static void copy_frame(const uint32_t *restrict from, unsigned from_frame, size_t count,
                       uint32_t *restrict to, unsigned to_frame) {
    for (size_t i = 0; i < count; i++)
        to[i] = (to[i] & ~(1U << to_frame)) | (from[i] >> from_frame & 1) << to_frame;
}

static void copy_llrs(const ws_llr_row_t *from, const ws_llr_row_t *sources, size_t count,
                      ws_llr_row_t *to) {
    enum { VECTORS = ROW_LANES / LANES16 };
    vi16 lanes[VECTORS], stays[VECTORS];
    for (size_t v = 0; v < VECTORS; v++) {
        stays[v] = vi16_load(sources->frames + v * LANES16) >> 15;
        lanes[v] = vi16_load(sources->frames + v * LANES16) & ~stays[v];
    }
    for (size_t i = 0; i < count; i++) {
        vi16 row[VECTORS], picked[VECTORS];
        for (size_t v = 0; v < VECTORS; v++)
            row[v] = vi16_load(from[i].frames + v * LANES16);
        vi16_permute_row(row, lanes, ROW_LANES, picked);
        for (size_t v = 0; v < VECTORS; v++) {
            int16_t *at = to[i].frames + v * LANES16;
            vi16_store(at, (vi16_load(at) & stays[v]) | (picked[v] & ~stays[v]));
        }
    }
}

WS_DEFINE_KERNELS(ws_polar_batch_kernels) = {transform, select_words, copy_frame, copy_llrs};
