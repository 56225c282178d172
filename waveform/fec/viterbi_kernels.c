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

// The costs of a group's two butterflies in one step, indexed by 2 * input + oldest bit.
typedef struct {
    vi16 branches[2][4];
} costs_t;

// Where the decoder is in the soft bits.
typedef struct {
    const int16_t *next;
    unsigned phase; // of the puncturing
} reader_t;

// Reads a step's soft bits, and fills in the costs for each label that a group's first branch can
// have. The register's `second_bit` tells the group's two butterflies apart. Taking `offset` off
// all costs keeps the metrics near zero.
WS_INLINE void read_costs(const ws_trellis_t *trellis, unsigned outputs, reader_t *reader,
                          bool is_silent, unsigned second_bit, vi16 offset,
                          costs_t costs[MAX_LABELS]) {
    const unsigned sent = is_silent ? 0 : trellis->code.sent[reader->phase];
    if (!is_silent)
        reader->phase = reader->phase + 1 < trellis->code.period ? reader->phase + 1 : 0;

    vi16 by_label[MAX_LABELS];
    by_label[0] = -offset;
    WS_UNROLL
    for (unsigned i = 0; i < outputs; i++) {
        vi16 llr = {0};
        if (sent >> i & 1) {
            llr = vi16_load(reader->next);
            reader->next += WS_BATCH;
        }
        WS_UNROLL
        for (unsigned label = 0; label < 1U << i; label++)
            by_label[label | 1U << i] = by_label[label] + llr;
    }
    const uint8_t *bit_labels = trellis->bit_labels;
    WS_UNROLL
    for (unsigned branch = 0; branch < 8; branch++) {
        const unsigned change = (branch & 1 ? bit_labels[0] : 0) ^
                                (branch & 2 ? bit_labels[trellis->memory] : 0) ^
                                (branch & 4 ? bit_labels[second_bit] : 0);
        WS_UNROLL
        for (unsigned label = 0; label < 1U << outputs; label++)
            costs[label].branches[branch / 4][branch % 4] = by_label[label ^ change];
    }
}

// Add, compare and select, in place. A tie goes to the even state.
WS_INLINE void butterfly(vi16 *even, vi16 *odd, const vi16 branches[4], uint8_t *decisions) {
    const vi16 low_even = *even + branches[0], low_odd = *odd + branches[1];
    const vi16 high_even = *even + branches[2], high_odd = *odd + branches[3];
    *even = vi16_min(low_even, low_odd);
    *odd = vi16_min(high_even, high_odd);
    vi16_store_comparisons(decisions, low_even, low_odd, high_even, high_odd);
}

// The metrics between the two steps stay in registers. A group's four decisions lie together.
static __attribute__((noinline)) void two_steps(const ws_trellis_t *trellis, unsigned rotation,
                                                vi16 *metrics, const costs_t *first_costs,
                                                const costs_t *second_costs, uint8_t *decisions) {
    const size_t near = (size_t)1 << rotation;
    const size_t far = rotation + 1 < trellis->memory ? 2 * near : 1;
    const ws_viterbi_group_t *group = trellis->groups[rotation];
    const ws_viterbi_group_t *end = group + ((size_t)1 << (trellis->memory - 2));
    for (; group < end; group++, decisions += (size_t)4 * BUTTERFLY_BYTES) {
        vi16 *at = metrics + group->place;
        const costs_t *first = first_costs + group->labels[0];
        const costs_t *second = second_costs + group->labels[1];
        vi16 m0 = at[0], m1 = at[near], m2 = at[far], m3 = at[near + far];
        butterfly(&m0, &m1, first->branches[0], decisions);
        butterfly(&m2, &m3, first->branches[1], decisions + BUTTERFLY_BYTES);
        butterfly(&m0, &m2, second->branches[0], decisions + (size_t)2 * BUTTERFLY_BYTES);
        butterfly(&m1, &m3, second->branches[1], decisions + (size_t)3 * BUTTERFLY_BYTES);
        at[0] = m0;
        at[near] = m1;
        at[far] = m2;
        at[near + far] = m3;
    }
}

// For an even step.
WS_INLINE uint8_t *decisions_at(const ws_trellis_t *trellis, size_t step) {
    return trellis->decisions +
           (step % WS_VITERBI_WINDOW << (trellis->memory - 1)) * BUTTERFLY_BYTES;
}

// What one of a group's butterflies chose on the way to the state whose newest bit is `input`.
WS_INLINE vu32 read_decisions(const uint8_t *decisions, vu32 group, vu32 butterfly_in_group,
                              vu32 input, vu32 lanes) {
    const vu32 bit = vi16_comparison_bit(input, lanes);
    const vu32 byte = (4 * group + butterfly_in_group) * BUTTERFLY_BYTES + bit / 32 * 4;
    return vu32_gather(decisions, byte) >> bit % 32 & 1;
}

// Follows the paths into state zero at step `end` back to step `first`, and writes the bits that
// the steps before `trusted_end` decide. A decision is the input of `memory` steps earlier.
static void trace_back(const ws_trellis_t *trellis, size_t first, size_t trusted_end, size_t end,
                       size_t first_frame, uint32_t *info) {
    const unsigned top = trellis->memory - 2;
    const size_t delay = trellis->lead_steps + trellis->memory;
    vu32 states[2] = {{0}}, lanes[2];
    for (unsigned lane = 0; lane < LANES16; lane++)
        lanes[lane / LANES32][lane % LANES32] = lane;
    for (size_t step = end; step > first;) {
        step -= 2;
        const uint8_t *decisions = decisions_at(trellis, step);
        uint32_t words[2] = {0};
        WS_UNROLL
        for (size_t v = 0; v < 2; v++) {
            const vu32 group = states[v] & ((1U << top) - 1), inputs = states[v] >> top;
            const vu32 later =
                read_decisions(decisions, group, 2 + (inputs & 1), inputs >> 1, lanes[v]);
            const vu32 earlier = read_decisions(decisions, group, later, inputs & 1, lanes[v]);
            states[v] = 4 * group + 2 * later + earlier;
            words[0] |= vu32_sign_bits(earlier << 31) << v * LANES32;
            words[1] |= vu32_sign_bits(later << 31) << v * LANES32;
        }
        for (size_t i = 0; i < 2 && step < trusted_end; i++)
            if (step + i >= delay)
                info[step + i - delay] |= words[i] << first_frame;
    }
}

WS_INLINE void decode_lanes(const ws_trellis_t *trellis, unsigned outputs, const ws_llr_row_t *llrs,
                            size_t first_frame, uint32_t *info) {
    vi16 metrics[MAX_STATES];
    for (size_t state = 0; state < (size_t)1 << trellis->memory; state++)
        metrics[state] = (vi16){0} + (int16_t)(state ? UNREACHED : 0);
    reader_t reader = {(const int16_t *)llrs + first_frame, 0};
    size_t first_undecided = 0, step = 0;
    for (unsigned rotation = 0; step < trellis->steps; step += 2) {
        if (step == first_undecided + WS_VITERBI_WINDOW) {
            trace_back(trellis, first_undecided, step - WS_VITERBI_DEPTH, step, first_frame, info);
            first_undecided = step - WS_VITERBI_DEPTH;
        }
        costs_t first_costs[MAX_LABELS], second_costs[MAX_LABELS];
        read_costs(trellis, outputs, &reader, step < trellis->silent_steps, 1, metrics[0],
                   first_costs);
        read_costs(trellis, outputs, &reader, step + 1 < trellis->silent_steps, trellis->memory - 1,
                   (vi16){0}, second_costs);
        if (step < trellis->lead_steps)
            first_costs[0].branches[0][2] += UNREACHED;
        two_steps(trellis, rotation, metrics, first_costs, second_costs,
                  decisions_at(trellis, step));
        rotation += 2;
        rotation -= rotation >= trellis->memory ? trellis->memory : 0;
    }
    trace_back(trellis, first_undecided, step, step, first_frame, info);
}

static void decode(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info) {
    memset(info, 0, (trellis->steps - trellis->lead_steps - trellis->memory) * sizeof info[0]);
    for (size_t frame = 0; frame < WS_BATCH; frame += LANES16)
        if (trellis->code.outputs == 2)
            decode_lanes(trellis, 2, llrs, frame, info);
        else
            decode_lanes(trellis, 3, llrs, frame, info);
}

WS_DEFINE_KERNELS(ws_viterbi_kernels) = {decode};
