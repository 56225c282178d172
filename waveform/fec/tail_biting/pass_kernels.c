#include "waveform/fec/tail_biting/pass_kernels.h"

#include "common/simd/simd.h"

enum { MAX_LABELS = 1 << WS_CONV_MAX_OUTPUTS, ORIGIN_MASK = (1 << WS_ORIGIN_BITS) - 1 };

WS_INLINE vi32 load_lanes(const ws_metric_row_t *row, size_t first_lane) {
    return (vi32)vu32_load(row->lanes + first_lane);
}

WS_INLINE void store_lanes(ws_metric_row_t *row, size_t first_lane, vi32 values) {
    vu32_store(row->lanes + first_lane, (vu32)values);
}

// Fills in what each label adds to a metric, and returns the soft bits of the next step.
WS_INLINE const ws_llr_row_t *fill_costs(unsigned outputs, unsigned sent, const ws_llr_row_t *llrs,
                                         size_t first_lane, vi32 costs[MAX_LABELS]) {
    costs[0] = (vi32){0};
    for (unsigned i = 0; i < outputs; i++) {
        vi32 soft = {0};
        if (sent >> i & 1) {
            for (size_t lane = 0; lane < LANES32; lane++)
                soft[lane] = llrs->frames[first_lane + lane];
            llrs++;
        }
        soft *= 1 << WS_ORIGIN_BITS;
        const vi32 of_one = vi32_max(soft, (vi32){0}), of_zero = of_one - soft;
        for (unsigned label = 0; label < 1U << i; label++) {
            costs[label | 1U << i] = costs[label] + of_one;
            costs[label] += of_zero;
        }
    }
    return llrs;
}

WS_INLINE void advance(const ws_circular_trellis_t *trellis, const vi32 *restrict costs,
                       const vi32 *restrict from, vi32 *restrict to, uint32_t *restrict decisions,
                       size_t first_lane) {
    const size_t half = trellis->states / 2;
    const uint8_t *labels = trellis->labels;
    for (size_t j = 0; j < half; j++) {
        const vi32 even = from[2 * j], odd = from[2 * j + 1];
        WS_UNROLL
        for (size_t input = 0; input < 2; input++) {
            const size_t state = j + input * half;
            const vi32 by_even = even + costs[labels[2 * state]];
            const vi32 by_odd = odd + costs[labels[2 * state + 1]];
            to[state] = vi32_min(by_even, by_odd);
            if (decisions)
                decisions[state] |= vu32_sign_bits((vu32)(by_odd - by_even)) << first_lane;
        }
    }
}

static void pass(const ws_circular_trellis_t *trellis, const ws_llr_row_t *llrs,
                 ws_metric_row_t *metrics, uint32_t *decisions) {
    const size_t states = trellis->states;
    if (decisions)
        memset(decisions, 0, trellis->steps * states * sizeof *decisions);
    for (size_t first_lane = 0; first_lane < WS_BATCH; first_lane += LANES32) {
        vi32 *from = trellis->scratch, *to = from + states;
        for (size_t state = 0; state < states; state++)
            from[state] = load_lanes(&metrics[state], first_lane);
        const ws_llr_row_t *next = llrs;
        for (size_t step = 0, phase = 0; step < trellis->steps; step++) {
            vi32 costs[MAX_LABELS], *const written = to;
            next = fill_costs(trellis->outputs, trellis->puncturing.sent[phase], next, first_lane,
                              costs);
            phase = phase + 1 < trellis->puncturing.period ? phase + 1 : 0;
            if (decisions)
                advance(trellis, costs, from, to, decisions + step * states, first_lane);
            else
                advance(trellis, costs, from, to, NULL, first_lane);
            to = from;
            from = written;
        }
        for (size_t state = 0; state < states; state++)
            store_lanes(&metrics[state], first_lane, from[state]);
    }
}

// Whatever the metrics at the start, a state's metric grows by no more than its best codeword
// costs, and by exactly that if its survivor started in it.
static uint32_t tighten(const ws_metric_row_t *starts, const ws_metric_row_t *ends, size_t states,
                        ws_codeword_bounds_t *known) {
    uint32_t unsettled = 0;
    for (size_t first_lane = 0; first_lane < WS_BATCH; first_lane += LANES32) {
        vi32 best_cost = load_lanes(&known->best_costs, first_lane);
        vi32 best_state = load_lanes(&known->best_states, first_lane), least_bound = best_cost;
        for (int32_t state = 0; state < (int32_t)states; state++) {
            const vi32 end = load_lanes(&ends[state], first_lane);
            const vi32 growth = (end >> WS_ORIGIN_BITS) -
                                (load_lanes(&starts[state], first_lane) >> WS_ORIGIN_BITS);
            const vi32 bound = vi32_max(growth, load_lanes(&known->bounds[state], first_lane));
            store_lanes(&known->bounds[state], first_lane, bound);
            least_bound = vi32_min(least_bound, bound);
            const vi32 is_better = ((end & ORIGIN_MASK) == state) & (growth < best_cost);
            best_cost ^= (best_cost ^ growth) & is_better;
            best_state ^= (best_state ^ state) & is_better;
        }
        store_lanes(&known->best_costs, first_lane, best_cost);
        store_lanes(&known->best_states, first_lane, best_state);
        unsettled |= vu32_sign_bits((vu32)(least_bound < best_cost)) << first_lane;
    }
    return unsettled;
}

WS_DEFINE_KERNELS(ws_circular_pass_kernels) = {pass, tighten};
