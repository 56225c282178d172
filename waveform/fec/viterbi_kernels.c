// The Viterbi algorithm with one frame in each 8-bit lane. A state is the last inputs, the newest
// on top, so butterfly j leads from states 2j and 2j + 1 to states j and j + states / 2.
//
// A path's metric sums the soft bits that it contradicts, in quarters, and stops at 255. The path
// that was sent gets there with a probability near e^-64, so the ceiling changes no error rate.
#include "waveform/fec/viterbi_kernels.h"

#include "common/simd/bytes.h"

enum {
    MAX_STATES = 1 << WS_CONV_MAX_MEMORY,
    MAX_LABELS = 1 << WS_CONV_MAX_OUTPUTS,
    PARTS = WS_BATCH / LANES8, // of a batch, each in one vector
    UNREACHED = 255,
    COST_SHIFT = 2,
    NORMALISING_PERIOD = 8, // steps
};
_Static_assert(WS_LLR_STEPS_PER_UNIT >> COST_SHIFT == 4, "costs are in quarters");

// The costs of a group's two butterflies in one step, indexed by 2 * input + oldest bit.
typedef struct {
    vu8x2 branches[4];
} costs_t;

// A step's soft bits: `rows` has one for each output whose bit is set in `sent`.
typedef struct {
    const ws_llr_row_t *rows;
    unsigned sent;
} received_t;

// Returns the cost of contradicting each soft bit that has this sign, and 0 for the other soft
// bits.
WS_INLINE vu8 cost_against(const ws_llr_row_t *row, size_t part, int16_t sign) {
    const int16_t *llrs = row->frames + part * LANES8, half = 1 << (COST_SHIFT - 1);
    return vu8_narrow((vi16_half_load(llrs) * sign + half) >> COST_SHIFT,
                      (vi16_half_load(llrs + LANES8 / 2) * sign + half) >> COST_SHIFT);
}

// Fills in the costs for each label that a group's first branch can have. The register's
// `second_bit` tells the group's two butterflies apart.
WS_INLINE void fill_costs(const ws_trellis_t *trellis, unsigned outputs, received_t received,
                          size_t part, unsigned second_bit, costs_t costs[MAX_LABELS]) {
    vu8 by_label[MAX_LABELS];
    by_label[0] = (vu8){0};
    WS_UNROLL
    for (unsigned i = 0; i < outputs; i++) {
        vu8 of_zero = {0}, of_one = {0};
        if (received.sent >> i & 1) {
            of_zero = cost_against(received.rows, part, -1);
            of_one = cost_against(received.rows++, part, 1);
        }
        WS_UNROLL
        for (unsigned label = 0; label < 1U << i; label++) {
            by_label[label | 1U << i] = vu8_add_saturating(by_label[label], of_one);
            by_label[label] = vu8_add_saturating(by_label[label], of_zero);
        }
    }
    const uint8_t *bit_labels = trellis->bit_labels;
    vu8x2 pairs[MAX_LABELS];
    WS_UNROLL
    for (unsigned label = 0; label < 1U << outputs; label++)
        pairs[label] = vu8x2_of(by_label[label], by_label[label ^ bit_labels[second_bit]]);
    WS_UNROLL
    for (unsigned branch = 0; branch < 4; branch++) {
        const unsigned change =
            (branch & 1 ? bit_labels[0] : 0) ^ (branch & 2 ? bit_labels[trellis->memory] : 0);
        WS_UNROLL
        for (unsigned label = 0; label < 1U << outputs; label++)
            costs[label].branches[branch] = pairs[label ^ change];
    }
}

// Add, compare and select for two butterflies, in place. A tie goes to the even state.
WS_INLINE void butterflies(vu8x2 *even, vu8x2 *odd, const costs_t *costs, unsigned step,
                           vu8x2 *decisions) {
    const vu8x2 low_even = vu8x2_add_saturating(*even, costs->branches[0]);
    const vu8x2 high_even = vu8x2_add_saturating(*even, costs->branches[2]);
    *even = vu8x2_min(low_even, vu8x2_add_saturating(*odd, costs->branches[1]));
    *decisions = vu8x2_collect_equal(*decisions, 2 * step, *even, low_even);
    *odd = vu8x2_min(high_even, vu8x2_add_saturating(*odd, costs->branches[3]));
    *decisions = vu8x2_collect_equal(*decisions, 2 * step + 1, *odd, high_even);
}

// The metrics between the two steps stay in registers.
static __attribute__((noinline)) void two_steps(const ws_trellis_t *trellis, unsigned rotation,
                                                vu8 *metrics, const costs_t *first_costs,
                                                const costs_t *second_costs, uint8_t *decisions) {
    const size_t near = (size_t)1 << rotation;
    const size_t far = rotation + 1 < trellis->memory ? 2 * near : 1;
    const ws_viterbi_group_t *group = trellis->groups[rotation];
    const ws_viterbi_group_t *end = group + ((size_t)1 << (trellis->memory - 2));
    for (; group < end; group++, decisions += WS_BATCH) {
        vu8 *at = metrics + group->position;
        vu8x2 even = vu8x2_of(at[0], at[far]), odd = vu8x2_of(at[near], at[near + far]);
        vu8x2 chosen = {0};
        butterflies(&even, &odd, first_costs + group->labels[0], 0, &chosen);
        vu8x2_transpose(&even, &odd);
        butterflies(&even, &odd, second_costs + group->labels[1], 1, &chosen);
        at[0] = vu8x2_first(even);
        at[near] = vu8x2_second(even);
        at[far] = vu8x2_first(odd);
        at[near + far] = vu8x2_second(odd);
        vu8_store(decisions, vu8x2_collected(chosen));
    }
}

// Brings each frame's best metric to zero.
static void normalise(vu8 *metrics, size_t states) {
    vu8x2 best = vu8x2_load(metrics);
    WS_UNROLL
    for (size_t state = 0; state < states; state += 4)
        best = vu8x2_min(best,
                         vu8x2_min(vu8x2_load(metrics + state), vu8x2_load(metrics + state + 2)));
    const vu8 least = vu8_min(vu8x2_first(best), vu8x2_second(best));
    WS_UNROLL
    for (size_t state = 0; state < states; state += 2)
        vu8x2_store(metrics + state,
                    vu8x2_subtract(vu8x2_load(metrics + state), vu8x2_of(least, least)));
}

// Returns the decisions of the pair of steps that starts at the even `step`.
WS_INLINE uint8_t *decisions_at(const ws_trellis_t *trellis, size_t step) {
    return trellis->decisions + (step % WS_VITERBI_WINDOW << trellis->memory) * WS_BATCH / 8;
}

// Not inlined, or the compiler picks the lanes out of registers one by one, which is slower.
static __attribute__((noinline)) void
trace_back_look_up(const ws_trellis_t *trellis, const uint8_t *decisions, const uint32_t *rows,
                   const uint32_t *inputs, uint32_t *restrict origins) {
    WS_UNROLL
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        origins[frame] = trellis->origins[decisions[rows[frame] + frame]][inputs[frame]];
}

// Follows each frame's path from its state at step `end` back to step `first`, and writes the bits
// that the steps before `trusted_end` decide. A decision is the input of `memory` steps earlier.
static void trace_back(const ws_trellis_t *trellis, uint32_t *restrict states, size_t first,
                       size_t trusted_end, size_t end, uint32_t *info) {
    const unsigned top = trellis->memory - 2;
    const size_t delay = trellis->lead_steps + trellis->memory;
    for (size_t step = end; step > first;) {
        step -= 2;
        const uint8_t *decisions = decisions_at(trellis, step);
        // Only the two look-ups are scalar.
        uint32_t rows[WS_BATCH], inputs[WS_BATCH], origins[WS_BATCH];
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES32) {
            const vu32 state = vu32_load(states + frame);
            vu32_store(rows + frame, (state & ((1U << top) - 1)) * WS_BATCH);
            vu32_store(inputs + frame, state >> top);
        }
        trace_back_look_up(trellis, decisions, rows, inputs, origins);
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES32)
            vu32_store(states + frame,
                       vu32_load(rows + frame) / (WS_BATCH / 4) + vu32_load(origins + frame));
        for (size_t i = 0; i < 2 && step < trusted_end; i++) {
            uint32_t word = 0;
            WS_UNROLL
            for (size_t frame = 0; frame < WS_BATCH; frame += LANES32)
                word |= vu32_sign_bits(vu32_load(states + frame) << (31 - i)) << frame;
            if (step + i >= delay)
                info[step + i - delay] = word;
        }
    }
}

// Finds each frame's best state. Paths whose metric has saturated are arbitrary, so a traceback
// that starts in mid-frame must start at the best state.
static void find_best_states(vu8 metrics[PARTS][MAX_STATES], unsigned memory, unsigned rotation,
                             uint32_t states[WS_BATCH]) {
    for (size_t frame = 0; frame < WS_BATCH; frame++) {
        const vu8 *part = metrics[frame / LANES8];
        uint32_t best = 0;
        for (uint32_t position = 1; position < 1U << memory; position++)
            if (part[position][frame % LANES8] < part[best][frame % LANES8])
                best = position;
        states[frame] = (best >> rotation | best << (memory - rotation)) & ((1U << memory) - 1);
    }
}

// Returns this step's soft bits and advances `llrs` past them. `phase` is the position in the
// puncturing pattern.
WS_INLINE received_t receive(const ws_trellis_t *trellis, size_t step, const ws_llr_row_t **llrs,
                             unsigned *phase) {
    if (step < trellis->silent_steps)
        return (received_t){*llrs, 0};
    const received_t received = {*llrs, trellis->puncturing.sent[*phase]};
    *llrs += (received.sent & 1) + (received.sent >> 1 & 1) + (received.sent >> 2);
    *phase = *phase + 1 < trellis->puncturing.period ? *phase + 1 : 0;
    return received;
}

WS_INLINE void decode_outputs(const ws_trellis_t *trellis, unsigned outputs,
                              const ws_llr_row_t *llrs, uint32_t *info) {
    const unsigned memory = trellis->memory;
    _Alignas(vu8x2) vu8 metrics[PARTS][MAX_STATES];
    for (size_t part = 0; part < PARTS; part++) {
        memset(metrics[part], UNREACHED, sizeof(vu8) << memory);
        metrics[part][0] = (vu8){0};
    }
    uint32_t states[WS_BATCH];
    size_t first_undecided = 0, step = 0;
    for (unsigned rotation = 0, phase = 0; step < trellis->steps; step += 2) {
        if (step == first_undecided + WS_VITERBI_WINDOW) {
            find_best_states(metrics, memory, rotation, states);
            trace_back(trellis, states, first_undecided, step - WS_VITERBI_DEPTH, step, info);
            first_undecided = step - WS_VITERBI_DEPTH;
        }
        const received_t first = receive(trellis, step, &llrs, &phase);
        const received_t second = receive(trellis, step + 1, &llrs, &phase);
        for (size_t part = 0; part < PARTS; part++) {
            costs_t first_costs[MAX_LABELS], second_costs[MAX_LABELS];
            fill_costs(trellis, outputs, first, part, 1, first_costs);
            fill_costs(trellis, outputs, second, part, memory - 1, second_costs);
            if (step < trellis->lead_steps)
                first_costs[0].branches[2] =
                    vu8x2_of(UNREACHED + (vu8){0}, vu8x2_second(first_costs[0].branches[2]));
            two_steps(trellis, rotation, metrics[part], first_costs, second_costs,
                      decisions_at(trellis, step) + part * LANES8);
            if ((step + 2) % NORMALISING_PERIOD == 0)
                normalise(metrics[part], (size_t)1 << memory);
        }
        rotation += 2;
        rotation -= rotation >= memory ? memory : 0;
    }
    memset(states, 0, sizeof states);
    trace_back(trellis, states, first_undecided, step, step, info);
}

static void decode(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info) {
    if (trellis->code.outputs == 2)
        decode_outputs(trellis, 2, llrs, info);
    else
        decode_outputs(trellis, 3, llrs, info);
}

WS_DEFINE_KERNELS(ws_viterbi_kernels) = {decode};
