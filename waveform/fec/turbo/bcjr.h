// The forward and backward recursions of Bahl, Cocke, Jelinek and Raviv over a whole block, for any
// arithmetic. The forward metrics of a block would not fit in the cache, so only those at the start
// of each window are kept, and the others are computed again when the backward recursion needs
// them.
//
// The source that includes this defines these types and functions first:
//
//     metric_t           a vector of metrics or of soft values, with LANES lanes
//     RUN_STEPS          the steps between normalisations
//     best(), worst()    the metrics of a state that is sure, and of one that is impossible
//     split(value, m)    sets the metrics m[0] and m[1] of a bit being 0 and 1; neither beats sure
//     join(a, b)         the metric of both
//     either(a, b)       the metric of one or the other
//     bound(a)           keeps a metric from getting worse than worst()
//     normalise(m, n)    makes the best of n state metrics about best()
//     join_parities(a, b)
//                        as join, but no worse than the metric of one bit can be
//     join_input(value, parity, m)
//                        as split, with both metrics joined to that of the parity bits
//     output_t           what the next three share
//     start_output(pass)
//     put_bit(output, extrinsic, input, systematic)
//                        takes the two extrinsic metrics of a bit, replaces its input value, and
//                        returns the lanes that decide for 1
//     end_output(output, least_llrs)
#pragma once

#include "common/memory.h"
#include "waveform/fec/turbo/decoder_kernels.h"

enum {
    MAX_STATES = 1 << WS_TURBO_MAX_MEMORY,
    MAX_LABELS = 2 << WS_TURBO_MAX_PARITIES,
    PREFETCH_STEPS = 24,
};

// A branch is numbered by the encoder's register with the new bit on top. So it leads from the
// state in its low bits to that in its high bits. Its label has the input in bit 0, and then the
// parity bits.
WS_INLINE unsigned label_of(const ws_constituent_t *code, unsigned branch) {
    return (unsigned)(__builtin_parity(branch & code->feedback) |
                      __builtin_parity(branch & code->parities[0]) << 1 |
                      __builtin_parity(branch & code->parities[1]) << 2 |
                      __builtin_parity(branch & code->parities[2]) << 3);
}

typedef struct {
    metric_t parities[MAX_LABELS / 2]; // for each combination of the parity bits
    metric_t labels[MAX_LABELS];
} branches_t;

WS_INLINE void weigh_branches(const ws_constituent_t *code, metric_t input,
                              const metric_t *parities, branches_t *branches) {
    metric_t bit[2];
    split(parities[0], branches->parities);
    WS_UNROLL
    for (unsigned i = 1; i < code->parity_count; i++) {
        split(parities[i], bit);
        WS_UNROLL
        for (unsigned known = 0; known < 1U << i; known++) {
            const metric_t so_far = branches->parities[known];
            branches->parities[known] = join_parities(so_far, bit[0]);
            branches->parities[known + (1U << i)] = join_parities(so_far, bit[1]);
        }
    }
    WS_UNROLL
    for (size_t i = 0; i < 1U << code->parity_count; i++)
        join_input(input, branches->parities[i], branches->labels + 2 * i);
}

WS_INLINE void copy_states(const ws_constituent_t *code, const metric_t *from, metric_t *to) {
    WS_UNROLL
    for (unsigned state = 0; state < 1U << code->memory; state++)
        to[state] = from[state];
}

WS_INLINE void start_in_state_0(const ws_constituent_t *code, metric_t *states) {
    WS_UNROLL
    for (unsigned state = 0; state < 1U << code->memory; state++)
        states[state] = state == 0 ? best() : worst();
}

// States 2 i and 2 i + 1 lead to states i and i + half. The two branches into a state, like the two
// out of one, have opposite labels.
WS_INLINE void advance(const ws_constituent_t *code, const branches_t *branches, bool is_forward,
                       metric_t *states) {
    const unsigned half = 1U << (code->memory - 1);
    metric_t next[MAX_STATES];
    WS_UNROLL
    for (unsigned i = 0; i < half; i++) {
        const metric_t straight = branches->labels[label_of(code, 2 * i)];
        const metric_t across = branches->labels[label_of(code, 2 * i + 1)];
        const metric_t a = states[is_forward ? 2 * i : i];
        const metric_t b = states[is_forward ? 2 * i + 1 : i + half];
        next[is_forward ? i : 2 * i] = bound(either(join(a, straight), join(b, across)));
        next[is_forward ? i + half : 2 * i + 1] = bound(either(join(a, across), join(b, straight)));
    }
    copy_states(code, next, states);
}

// Gives the metrics of the step's input being 0 and 1, from all but that input's own value.
WS_INLINE void find_extrinsic(const ws_constituent_t *code, const branches_t *branches,
                              const metric_t *before, const metric_t *after,
                              metric_t extrinsic[2]) {
    const unsigned half = 1U << (code->memory - 1);
    metric_t paths[MAX_LABELS];
    unsigned seen = 0; // the labels that `paths` has
    WS_UNROLL
    for (unsigned branch = 0; branch < 2 * half; branch++) {
        const unsigned label = label_of(code, branch);
        const metric_t both = either(join(before[branch], after[branch / 2]),
                                     join(before[branch ^ 1], after[branch / 2 + half]));
        paths[label] = seen >> label & 1 ? either(paths[label], both) : both;
        seen |= 1U << label;
    }
    WS_UNROLL
    for (unsigned label = 0; label < 2U << code->parity_count; label++) {
        const metric_t metric = join(paths[label], branches->parities[label >> 1]);
        extrinsic[label & 1] = label < 2 ? metric : either(extrinsic[label & 1], metric);
    }
}

// The rows of a pass, where the compiler can see that no store changes the pointers.
typedef struct {
    size_t block_bits;
    const uint32_t *order;
    const metric_t *systematic, *parities;
    metric_t *inputs;
    uint32_t *decisions;
} rows_t;

// Runs forward from step `first` to `end`. If `window` is given, it gets the states before each
// step; otherwise the rows are fetched ahead, since this is the first that a pass sees of them.
WS_INLINE void run_forward(const ws_constituent_t *code, const rows_t *rows, size_t first,
                           size_t end, metric_t *states, metric_t *window) {
    for (size_t step = first; step < end; step++) {
        if (window) {
            copy_states(code, states, window + ((step - first) << code->memory));
            __builtin_prefetch(rows->systematic + rows->order[step]);
        } else {
            const size_t ahead = WS_MIN(step + PREFETCH_STEPS, rows->block_bits - 1);
            __builtin_prefetch(rows->inputs + rows->order[ahead]);
            __builtin_prefetch(rows->parities + ahead * code->parity_count);
        }
        branches_t branches;
        weigh_branches(code, rows->inputs[rows->order[step]],
                       rows->parities + step * code->parity_count, &branches);
        advance(code, &branches, true, states);
        if (step % RUN_STEPS == RUN_STEPS - 1)
            normalise(states, 1U << code->memory);
    }
}

// Returns the lanes in which the bit changes.
WS_INLINE ws_turbo_lanes_t decide(const rows_t *rows, size_t bit, ws_turbo_lanes_t ones) {
    ws_turbo_lanes_t before = 0;
    for (size_t lane = 0; lane < LANES; lane += WS_BATCH, bit += rows->block_bits) {
        before |= (ws_turbo_lanes_t)rows->decisions[bit] << lane;
        rows->decisions[bit] = (uint32_t)(ones >> lane);
    }
    return before ^ ones;
}

// Runs backward from step `end` to `first`, and fetches the rows of the window before. Returns the
// lanes in which a decision changes.
WS_INLINE ws_turbo_lanes_t run_backward(const ws_constituent_t *code, const rows_t *rows,
                                        size_t first, size_t end, metric_t *states,
                                        const metric_t *window, output_t *output) {
    const size_t back = WS_MIN(first, (size_t)WS_TURBO_WINDOW_STEPS);
    ws_turbo_lanes_t changed = 0;
    for (size_t step = end; step-- > first;) {
        __builtin_prefetch(rows->inputs + rows->order[step - back]);
        __builtin_prefetch(rows->parities + (step - back) * code->parity_count);
        if (step % RUN_STEPS == RUN_STEPS - 1)
            normalise(states, 1U << code->memory);
        const size_t bit = rows->order[step];
        branches_t branches;
        weigh_branches(code, rows->inputs[bit], rows->parities + step * code->parity_count,
                       &branches);
        metric_t extrinsic[2];
        find_extrinsic(code, &branches, window + ((step - first) << code->memory), states,
                       extrinsic);
        advance(code, &branches, false, states);
        changed |= decide(rows, bit,
                          put_bit(output, extrinsic, rows->inputs + bit, rows->systematic[bit]));
    }
    return changed;
}

WS_INLINE void run_pass(const ws_constituent_t *code, const ws_turbo_pass_t *pass,
                        ws_turbo_findings_t *findings) {
    const rows_t rows = {pass->block_bits, pass->order,  pass->systematic,
                         pass->parities,   pass->inputs, pass->decisions};
    const size_t windows = WS_DIVIDE_UP(rows.block_bits, WS_TURBO_WINDOW_STEPS);
    metric_t *window = pass->metrics, *starts = window + (WS_TURBO_WINDOW_STEPS << code->memory);
    metric_t forward[MAX_STATES], backward[MAX_STATES];

    start_in_state_0(code, forward);
    copy_states(code, forward, starts);
    for (size_t i = 1; i < windows; i++) {
        run_forward(code, &rows, (i - 1) * WS_TURBO_WINDOW_STEPS, i * WS_TURBO_WINDOW_STEPS,
                    forward, NULL);
        copy_states(code, forward, starts + (i << code->memory));
    }

    start_in_state_0(code, backward);
    _Pragma("GCC unroll 1") for (size_t step = code->memory; step-- > 0;) {
        branches_t branches;
        weigh_branches(code, ((const metric_t *)pass->tail)[step],
                       rows.parities + (rows.block_bits + step) * code->parity_count, &branches);
        advance(code, &branches, false, backward);
    }

    output_t output = start_output(pass);
    findings->changed = 0;
    for (size_t i = windows; i-- > 0;) {
        const size_t first = i * WS_TURBO_WINDOW_STEPS;
        const size_t end = WS_MIN(first + WS_TURBO_WINDOW_STEPS, rows.block_bits);
        copy_states(code, starts + (i << code->memory), forward);
        run_forward(code, &rows, first, end, forward, window);
        findings->changed |= run_backward(code, &rows, first, end, backward, window, &output);
    }
    end_output(&output, findings->least_llrs);
}

#define DEFINE_PASS(name)                                                                          \
    static void pass_##name(const ws_turbo_pass_t *pass, ws_turbo_findings_t *findings) {          \
        run_pass(&ws_constituents[WS_CONSTITUENT_##name], pass, findings);                         \
    }
DEFINE_PASS(LTE)
DEFINE_PASS(CCSDS_1)
DEFINE_PASS(CCSDS_23)
DEFINE_PASS(CCSDS_13)
DEFINE_PASS(CCSDS_123)

// The `passes` of a rule's table.
#define WS_TURBO_PASSES                                                                            \
    { pass_LTE, pass_CCSDS_1, pass_CCSDS_23, pass_CCSDS_13, pass_CCSDS_123 }
