// The Viterbi algorithm with one frame in each 16-bit lane. A state is the last inputs, the newest
// on top, so butterfly j leads from states 2j and 2j + 1 to states j and j + states / 2.
#include "waveform/fec/viterbi_kernels.h"

#include "common/simd.h"

enum {
    MAX_STATES = 1 << WS_CONV_MAX_MEMORY,
    MAX_LABELS = 1 << WS_CONV_MAX_OUTPUTS,
    BUTTERFLY_BYTES = 2 * LANES16 / 8,
    // Any state is at most a memory's length from the best path, which bounds the metrics' spread.
    MAX_BRANCH_COST = WS_CONV_MAX_OUTPUTS * WS_LLR_MAX,
    MAX_SPREAD = WS_CONV_MAX_MEMORY * MAX_BRANCH_COST,
    UNREACHED = MAX_SPREAD + 1,
};
_Static_assert(UNREACHED + MAX_SPREAD + 4 * MAX_BRANCH_COST <= INT16_MAX, "metrics fit 16 bits");

// The costs of a butterfly's branches, indexed by 2 * input + oldest bit.
typedef struct {
    vi16 branches[4];
} butterfly_costs_t;

// Reads a step's soft bits, and fills in the costs for each label that a butterfly's first branch
// can have. Taking `offset` off all of them keeps the metrics near zero.
WS_INLINE const ws_llr_row_t *read_costs(const ws_trellis_t *trellis, unsigned sent,
                                         const ws_llr_row_t *llrs, size_t first_frame, vi16 offset,
                                         butterfly_costs_t costs[MAX_LABELS]) {
    vi16 by_label[MAX_LABELS] = {-offset};
    for (unsigned i = 0; i < trellis->code.outputs; i++) {
        const vi16 llr = sent >> i & 1 ? vi16_load((llrs++)->frames + first_frame) : (vi16){0};
        for (unsigned label = 0; label < 1U << i; label++)
            by_label[label | 1U << i] = by_label[label] + llr;
    }
    const unsigned oldest = trellis->labels[1], newest = trellis->labels[1U << trellis->memory];
    for (unsigned label = 0; label < 1U << trellis->code.outputs; label++)
        costs[label] =
            (butterfly_costs_t){{by_label[label], by_label[label ^ oldest],
                                 by_label[label ^ newest], by_label[label ^ newest ^ oldest]}};
    return llrs;
}

// Add, compare and select. A tie goes to the even state.
WS_INLINE void butterfly(vi16 even, vi16 odd, const butterfly_costs_t *costs, vi16 *low, vi16 *high,
                         uint8_t *decisions) {
    const vi16 low_even = even + costs->branches[0], low_odd = odd + costs->branches[1];
    const vi16 high_even = even + costs->branches[2], high_odd = odd + costs->branches[3];
    *low = vi16_min(low_even, low_odd);
    *high = vi16_min(high_even, high_odd);
    vi16_store_comparisons(decisions, low_even, low_odd, high_even, high_odd);
}

WS_INLINE void one_step(const ws_trellis_t *trellis, const vi16 *before, vi16 *after,
                        const butterfly_costs_t *costs, uint8_t *decisions) {
    const size_t half = (size_t)1 << (trellis->memory - 1);
    for (size_t j = 0; j < half; j++)
        butterfly(before[2 * j], before[2 * j + 1], &costs[trellis->labels[2 * j]], &after[j],
                  &after[j + half], decisions + j * BUTTERFLY_BYTES);
}

// Two steps at once keep the metrics between them in registers, which halves the stores.
WS_INLINE void two_steps(const ws_trellis_t *trellis, const vi16 *before, vi16 *after,
                         const butterfly_costs_t *costs, const butterfly_costs_t *next_costs,
                         uint8_t *decisions, uint8_t *next_decisions) {
    const size_t quarter = (size_t)1 << (trellis->memory - 2);
    const uint8_t *labels = trellis->labels;
    for (size_t j = 0; j < quarter; j++) {
        vi16 low[2], high[2];
        WS_UNROLL
        for (size_t k = 0; k < 2; k++)
            butterfly(before[4 * j + 2 * k], before[4 * j + 2 * k + 1],
                      &costs[labels[4 * j + 2 * k]], &low[k], &high[k],
                      decisions + (2 * j + k) * BUTTERFLY_BYTES);
        butterfly(low[0], low[1], &next_costs[labels[2 * j]], &after[j], &after[j + 2 * quarter],
                  next_decisions + j * BUTTERFLY_BYTES);
        butterfly(high[0], high[1], &next_costs[labels[2 * (j + quarter)]], &after[j + quarter],
                  &after[j + 3 * quarter], next_decisions + (j + quarter) * BUTTERFLY_BYTES);
    }
}

WS_INLINE uint8_t *decisions_at(const ws_trellis_t *trellis, size_t step) {
    return trellis->decisions +
           (step % WS_VITERBI_WINDOW << (trellis->memory - 1)) * BUTTERFLY_BYTES;
}

// Follows the paths into state zero at step `end` back to step `first`, and writes the bits that
// the steps before `trusted_end` decide. A decision is the input of `memory` steps earlier.
static void trace_back(const ws_trellis_t *trellis, size_t first, size_t trusted_end, size_t end,
                       size_t first_frame, uint32_t *info) {
    const unsigned top = trellis->memory - 1, butterfly_mask = (1U << top) - 1;
    unsigned states[LANES16] = {0};
    for (size_t step = end; step-- > first;) {
        const uint8_t *decisions = decisions_at(trellis, step);
        uint32_t word = 0;
        _Pragma("GCC unroll 32") for (unsigned lane = 0; lane < LANES16; lane++) {
            const size_t j = states[lane] & butterfly_mask;
            const unsigned at = vi16_comparison_bit(states[lane] >> top, lane);
            const unsigned oldest = decisions[j * BUTTERFLY_BYTES + at / 8] >> lane % 8 & 1;
            states[lane] = 2 * (unsigned)j + oldest;
            word |= oldest << lane;
        }
        if (step < trusted_end)
            info[step - trellis->memory] |= word << first_frame;
    }
}

static void decode_lanes(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, size_t first_frame,
                         uint32_t *info) {
    const ws_conv_code_t *code = &trellis->code;
    vi16 metrics[2][MAX_STATES];
    vi16 *before = metrics[0], *after = metrics[1];
    for (size_t state = 0; state < (size_t)1 << trellis->memory; state++)
        before[state] = (vi16){0} + (int16_t)(state ? UNREACHED : 0);

    size_t first_undecided = trellis->memory;
    for (size_t step = 0; step < trellis->steps;) {
        if (step >= first_undecided + WS_VITERBI_WINDOW - 2) {
            trace_back(trellis, first_undecided, step - WS_VITERBI_DEPTH, step, first_frame, info);
            first_undecided = step - WS_VITERBI_DEPTH;
        }
        butterfly_costs_t costs[MAX_LABELS], next_costs[MAX_LABELS];
        llrs = read_costs(trellis, code->sent[(unsigned)step % code->period], llrs, first_frame,
                          before[0], costs);
        if (trellis->memory >= 2 && step + 2 <= trellis->steps) {
            llrs = read_costs(trellis, code->sent[(unsigned)(step + 1) % code->period], llrs,
                              first_frame, (vi16){0}, next_costs);
            two_steps(trellis, before, after, costs, next_costs, decisions_at(trellis, step),
                      decisions_at(trellis, step + 1));
            step += 2;
        } else {
            one_step(trellis, before, after, costs, decisions_at(trellis, step));
            step++;
        }
        vi16 *swapped = before;
        before = after;
        after = swapped;
    }
    trace_back(trellis, first_undecided, trellis->steps, trellis->steps, first_frame, info);
}

static void decode(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info) {
    memset(info, 0, (trellis->steps - trellis->memory) * sizeof info[0]);
    for (size_t frame = 0; frame < WS_BATCH; frame += LANES16)
        decode_lanes(trellis, llrs, frame, info);
}

WS_DEFINE_KERNELS(ws_viterbi_kernels) = {decode};
