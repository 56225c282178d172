// The exact MAP decoder, on probabilities in single precision. That gives what log-MAP gives, with
// no logarithm or exponential in the recursions. A soft value is e^-|LLR|, with the LLR's sign.
//
// State metrics lie between 2^-30 and 2^58, and a branch's between 2^-94 and 1. So no product
// overflows, and none in a recursion is subnormal, which would be slow.
#include "common/simd/math.h"
#include "waveform/fec/turbo/decoder_kernels.h"

typedef vf32 metric_t;

enum {
    LANES = LANES32,
    RUN_STEPS = 8,
    BEST_EXPONENT = 49,
    EXPONENT_BIAS = 127,
    EXPONENT_SHIFT = 23
};

#define LEAST_ODDS 0x1p-47F // an LLR of 32.6, just beyond the soft bits

WS_INLINE metric_t best(void) {
    return vf32_splat((float)(1ULL << BEST_EXPONENT));
}

WS_INLINE metric_t worst(void) {
    return vf32_splat(0x1p-30F);
}

WS_INLINE void split(metric_t value, metric_t weights[2]) {
    weights[0] = vf32_select((vu32)value, -value, vf32_splat(1));
    weights[1] = vf32_select((vu32)value, vf32_splat(1), value);
}

WS_INLINE metric_t join(metric_t a, metric_t b) {
    return a * b;
}

WS_INLINE metric_t either(metric_t a, metric_t b) {
    return a + b;
}

WS_INLINE metric_t bound(metric_t weight) {
    return vf32_max(weight, worst());
}

WS_INLINE metric_t join_parities(metric_t a, metric_t b) {
    return vf32_max(a * b, vf32_splat(LEAST_ODDS));
}

WS_INLINE void join_input(metric_t value, metric_t parity, metric_t weights[2]) {
    split(value, weights);
    weights[0] *= parity;
    weights[1] *= parity;
}

// The factor is a power of two, which takes no division.
WS_INLINE void normalise(metric_t *weights, unsigned count) {
    metric_t most = weights[0];
    WS_UNROLL
    for (unsigned i = 1; i < count; i++)
        most = vf32_max(most, weights[i]);
    const vu32 exponent = 2 * EXPONENT_BIAS + BEST_EXPONENT - ((vu32)most >> EXPONENT_SHIFT);
    WS_UNROLL
    for (unsigned i = 0; i < count; i++)
        weights[i] = bound(weights[i] * (vf32)(exponent << EXPONENT_SHIFT));
}

typedef struct {
    vf32 scales;
    bool is_scaled;
    vf32 most_odds; // against the decision on any bit so far
} output_t;

WS_INLINE output_t start_output(const ws_turbo_pass_t *pass) {
    const vf32 scales = vf32_load(pass->scales);
    return (output_t){.scales = scales,
                      .is_scaled = vu32_sign_bits((vu32)(scales != 1)) != 0,
                      .most_odds = vf32_splat(LEAST_ODDS)};
}

// Returns the soft value of a bit with these weights for 0 and 1.
WS_INLINE metric_t value_of(vf32 zero, vf32 one) {
    const vf32 most = vf32_max(zero, one);
    return vf32_flip(vf32_max(vf32_min(zero, one), most * LEAST_ODDS) / most, (vu32)(zero - one));
}

// A lane whose scale is 1 gets the same bits as it would if no lane were scaled.
WS_INLINE void scale_weights(vf32 scales, metric_t weights[2]) {
    const vf32 llr = vf32_log2(weights[0]) - vf32_log2(weights[1]);
    metric_t scaled[2];
    split(vf32_flip(vf32_exp2(-scales * vf32_abs(llr)), (vu32)llr), scaled);
    weights[0] = vf32_where(scales == 1, weights[0], scaled[0]);
    weights[1] = vf32_where(scales == 1, weights[1], scaled[1]);
}

WS_INLINE ws_turbo_lanes_t put_bit(output_t *output, metric_t extrinsic[2], metric_t *input,
                                   metric_t systematic) {
    metric_t own[2];
    split(*input, own);
    const vf32 zero = extrinsic[0] * own[0], one = extrinsic[1] * own[1];
    output->most_odds = vf32_max(output->most_odds, vf32_abs(value_of(zero, one)));
    if (output->is_scaled)
        scale_weights(output->scales, extrinsic);
    split(systematic, own);
    *input = value_of(extrinsic[0] * own[0], extrinsic[1] * own[1]);
    return vu32_sign_bits((vu32)(zero - one));
}

WS_INLINE void end_output(const output_t *output, float *least_llrs) {
    vf32_store(least_llrs, vf32_log2(output->most_odds) * -0.69314718F);
}

#include "waveform/fec/turbo/bcjr.h"

static void load(const ws_llr_row_t *llrs, const uint32_t *rows, size_t count, size_t first_frame,
                 size_t first_lane, void *values) {
    (void)first_lane; // a batch fills all lanes
    for (size_t i = 0; i < count; i++) {
        int16_t __attribute__((vector_size(2 * LANES))) words;
        memcpy(&words, llrs[i].frames + first_frame, sizeof words);
        const vf32 llr = vf32_of_integers(__builtin_convertvector(words, vi32));
        const vf32 odds = vf32_exp(vf32_abs(llr) * (-1.0F / WS_LLR_STEPS_PER_UNIT));
        ((vf32 *)values)[rows[i]] = vf32_flip(vf32_max(odds, vf32_splat(LEAST_ODDS)), (vu32)llr);
    }
}

WS_DEFINE_KERNELS(ws_log_map_kernels) = {LANES, sizeof(metric_t), load, WS_TURBO_PASSES};
