// Max-log-MAP in bytes, in steps of 3/16. A soft value is a signed LLR. A metric is a cost: the
// sum of the LLRs that a path goes against. So only the hopeless paths saturate, and the best
// path's cost grows so slowly that it is seldom normalised.
#include "common/simd/byte_costs.h"
#include "waveform/fec/turbo/decoder_kernels.h"

typedef vsize8 metric_t;

enum {
    LANES = WS_SIMD_BYTES,
    BATCH_LANES = LANES < (int)WS_BATCH ? LANES : (int)WS_BATCH,
    STEP = 3, // in those of a soft bit; it is odd, so that rounding has no ties
    RUN_STEPS = 16,
};

WS_INLINE vsize8 splat(uint8_t value) {
    return value + (vsize8){0};
}

WS_INLINE metric_t best(void) {
    return splat(0);
}

WS_INLINE metric_t worst(void) {
    return splat(UINT8_MAX);
}

WS_INLINE void split(metric_t value, metric_t costs[2]) {
    costs[1] = vi8_positive_part((vi8)value);
    costs[0] = costs[1] - value;
}

WS_INLINE metric_t join(metric_t a, metric_t b) {
    return vsize8_add_saturating(a, b);
}

WS_INLINE metric_t either(metric_t a, metric_t b) {
    return vsize8_min(a, b);
}

WS_INLINE metric_t bound(metric_t cost) {
    return cost;
}

WS_INLINE metric_t join_parities(metric_t a, metric_t b) {
    return vsize8_min(a + b, splat(INT8_MAX));
}

// A branch's cost cannot overflow. Plain sums run on more of a processor's units than those that
// saturate, which limit the speed.
WS_INLINE void join_input(metric_t value, metric_t parity, metric_t costs[2]) {
    costs[1] = vi8_positive_part((vi8)value) + parity;
    costs[0] = costs[1] - value;
}

WS_INLINE void normalise(metric_t *costs, unsigned count) {
    metric_t least = costs[0];
    WS_UNROLL
    for (unsigned i = 1; i < count; i++)
        least = vsize8_min(least, costs[i]);
    WS_UNROLL
    for (unsigned i = 0; i < count; i++)
        costs[i] -= least;
}

typedef struct {
    vfactors8 scales;
    vsize8 least_size; // of the LLRs so far
} output_t;

WS_INLINE output_t start_output(const ws_turbo_pass_t *pass) {
    output_t output = {.least_size = worst()};
    for (size_t pair = 0; pair < LANES / 2; pair++) {
        output.scales.even[pair] = (uint16_t)(256 * pass->scales[2 * pair] + 0.5F);
        output.scales.odd[pair] = (uint16_t)(256 * pass->scales[2 * pair + 1] + 0.5F);
    }
    return output;
}

// Returns the value plus an LLR of this size, which is negative unless `of_1` is the greater cost.
WS_INLINE vi8 add_llr(metric_t value, vsize8 size, metric_t of_1, metric_t greater) {
    const vi8 llr = (vi8)vsize8_min(size, splat(INT8_MAX));
    return vi8_add_saturating((vi8)value, vi8_where_equal(of_1, greater, llr, -llr));
}

WS_INLINE ws_turbo_lanes_t put_bit(output_t *output, const metric_t extrinsic[2], metric_t *input,
                                   metric_t systematic) {
    const vsize8 greater = vsize8_max(extrinsic[0], extrinsic[1]);
    const vsize8 size = greater - vsize8_min(extrinsic[0], extrinsic[1]);
    const vi8 llr = add_llr(*input, size, extrinsic[1], greater);
    *input =
        (metric_t)add_llr(systematic, vsize8_scale(size, output->scales), extrinsic[1], greater);
    output->least_size = vsize8_min(output->least_size, vi8_abs(llr));
    return vi8_sign_bits(llr);
}

WS_INLINE void end_output(const output_t *output, float *least_llrs) {
    uint8_t sizes[LANES];
    memcpy(sizes, &output->least_size, sizeof sizes);
    for (size_t lane = 0; lane < LANES; lane++)
        least_llrs[lane] = (float)(sizes[lane] * STEP) / WS_LLR_STEPS_PER_UNIT;
}

#include "waveform/fec/turbo/bcjr.h"

WS_INLINE void narrow(const int16_t *restrict llrs, uint8_t *restrict values) {
    enum { MOST = INT8_MAX * STEP };
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        const int16_t llr = (int16_t)WS_MIN(WS_MAX(llrs[lane], -MOST), MOST);
        values[lane] = (uint8_t)((uint16_t)(llr + MOST + STEP / 2) / STEP - INT8_MAX);
    }
}

static void load(const ws_llr_row_t *llrs, const uint32_t *rows, size_t count, size_t first_frame,
                 size_t first_lane, void *values) {
    for (size_t i = 0; i < count; i++)
        narrow(llrs[i].frames + first_frame, (uint8_t *)((vsize8 *)values + rows[i]) + first_lane);
}

WS_DEFINE_KERNELS(ws_max_log_map_kernels) = {LANES, sizeof(metric_t), load, WS_TURBO_PASSES};
