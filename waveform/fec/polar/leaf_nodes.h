// The nodes that a list decoder decides whole. It is part of the kernels; see path_list.h.
//
// Bits are packed: a lane holds those of up to 16 positions of its path, from the top bit down.
#pragma once

#include "common/memory.h"
#include "waveform/fec/polar/path_list.h"

enum { PACKED = WS_POLAR_PACKED_BITS };

// What decoding a node has given.
typedef struct {
    row_t bits;      // if it has at most PACKED
    origin_t origin; // of each path, when the node began
} decision_t;

WS_INLINE vlane shift_down(vlane bits, size_t positions) {
    return (vlane)((vbits)bits >> (int)positions);
}

WS_INLINE vlane shift_up(vlane bits, size_t positions) {
    return (vlane)((vbits)bits << (int)positions);
}

// Returns the bit of the position that is the key's index.
WS_INLINE vlane bit_of_key(vlane key) {
#if WS_SIMD_BYTES == 64
    return (vlane)((vbits)splat(LANE_MIN) >> (vbits)(key & (PACKED - 1)));
#else
    vlane bit = splat(LANE_MIN);
    for (size_t step = 1; step < PACKED; step *= 2)
        bit = where((key & (lane_t)step) == 0, bit, shift_down(bit, step));
    return bit;
#endif
}

WS_INLINE row_t hard_bits(const loose_row_t *llrs, size_t size) {
    row_t bits = {0};
    for (size_t i = size; i-- > 0;)
        for (size_t v = 0; v < ROW_VECTORS; v++)
            bits.at[v] = shift_down(bits.at[v], 1) | (llrs[i].at[v] & LANE_MIN);
    return bits;
}

// Returns what each path pays for the node even if it follows every LLR.
WS_INLINE row_t least_costs(const loose_row_t *llrs, size_t size) {
    row_t costs = {0};
    for (size_t i = 0; IS_EXACT && i < size; i++)
        for (size_t v = 0; v < ROW_VECTORS; v++)
            costs.at[v] = soft_sum(costs.at[v], cost_of_agreeing(soft_size(llrs[i].at[v])));
    return costs;
}

// The paths are charged in parts, so that no sum for a likely one is clipped.
static void decode_rate_0(paths_t *paths, const loose_row_t *llrs, size_t size) {
    const size_t part = WS_MIN(size, 64U);
    for (const loose_row_t *end = llrs + size; llrs < end; llrs += part) {
        row_t costs = least_costs(llrs, part);
        for (size_t i = 0; i < part; i++)
            for (size_t v = 0; v < ROW_VECTORS; v++)
                costs.at[v] =
                    soft_sum(costs.at[v], lanes_max(soft_negate(llrs[i].at[v]), splat(0)));
        charge_paths(paths, costs);
    }
}

// If `known` is given, its sign is the node's bit, and no path forks.
static void decode_repetition(paths_t *paths, const loose_row_t *llrs, size_t size,
                              const row_t *known, decision_t *decision) {
    const bool is_list = paths->group_lanes > 1;
    row_t of_zero = least_costs(llrs, is_list ? size : 0), of_one = of_zero, bits, costs, sources;
    for (size_t i = 0; i < size; i++)
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane llr = llrs[i].at[v];
            of_zero.at[v] = soft_sum(of_zero.at[v], lanes_max(soft_negate(llr), splat(0)));
            of_one.at[v] = soft_sum(of_one.at[v], lanes_max(llr, splat(0)));
        }
    for (size_t v = 0; v < ROW_VECTORS; v++) {
        bits.at[v] = known ? sign_mask(known->at[v]) : of_one.at[v] < of_zero.at[v];
        costs.at[v] = where(bits.at[v], of_one.at[v], of_zero.at[v]);
    }
    decision->origin.has_moved = false;
    if (is_list)
        charge_paths(paths, costs);
    for (size_t v = 0; v < ROW_VECTORS; v++)
        costs.at[v] = soft_size(soft_difference(of_one.at[v], of_zero.at[v]));
    if (is_list && !known && fork_paths(paths, costs, &sources)) {
        decision->origin = (origin_t){sources, true};
        bits = permuted(paths, bits, sources);
        for (size_t v = 0; v < ROW_VECTORS; v++)
            bits.at[v] ^= sources.at[v] != paths->own_lanes.at[v];
    }
    for (size_t v = 0; v < ROW_VECTORS; v++)
        decision->bits.at[v] = shift_up(bits.at[v], LANE_BITS - size);
}

// The positions of a node, to be visited from the least reliable on. Each lane has those of the
// path that was in it when the node began.
typedef struct {
    row_t keys[PACKED];
    row_t latest;
    size_t size, left;
} ranking_t;

// Returns the signs of the product of all LLRs.
WS_INLINE row_t start_ranking(ranking_t *ranking, const loose_row_t *llrs, size_t size) {
    row_t least, signs = {0};
    for (size_t v = 0; v < ROW_VECTORS; v++)
        least.at[v] = splat(LANE_MAX);
    vlane position = {0};
    for (size_t i = 0; i < size; i++, position += 1)
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane key = ranking->keys[i].at[v] = key_of(soft_size(llrs[i].at[v]), position);
            least.at[v] = lanes_min(least.at[v], key);
            signs.at[v] ^= llrs[i].at[v];
        }
    ranking->latest = least;
    ranking->size = size;
    ranking->left = size - 1;
    return signs;
}

// The keys are rotated so that those up to the latest wrap around to the top.
WS_INLINE bool rank_next(ranking_t *ranking) {
    if (ranking->left == 0)
        return false;
    ranking->left--;
    for (size_t v = 0; v < ROW_VECTORS; v++) {
        const vbits turn = (vbits)(ranking->latest.at[v] ^ LANE_MIN) + 1;
        vlane least = splat(LANE_MAX);
        for (size_t i = 0; i < ranking->size; i++)
            least = lanes_min(least, (vlane)((vbits)ranking->keys[i].at[v] - turn));
        ranking->latest.at[v] = (vlane)((vbits)least + turn);
    }
    return true;
}

// Forks the paths at one position after another. Each costs more than the one before, so it ends
// when no branch is taken. A flip also flips the path's `partner` bit, which costs `partner_cost`.
WS_INLINE void fork_by_ranking(paths_t *paths, ranking_t *ranking, row_t partner,
                               row_t partner_cost, decision_t *decision) {
    do {
        row_t key = traced(paths, ranking->latest, &decision->origin), costs, sources;
        for (size_t v = 0; v < ROW_VECTORS; v++)
            costs.at[v] = soft_sum(size_in(key.at[v]), partner_cost.at[v]);
        if (!fork_paths(paths, costs, &sources))
            return;
        decision->origin.lanes =
            decision->origin.has_moved ? permuted(paths, decision->origin.lanes, sources) : sources;
        decision->origin.has_moved = true;
        key = permuted(paths, key, sources);
        partner = permuted(paths, partner, sources);
        partner_cost = permuted(paths, partner_cost, sources);
        const row_t bits = permuted(paths, decision->bits, sources);
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane is_branch = sources.at[v] != paths->own_lanes.at[v];
            decision->bits.at[v] =
                bits.at[v] ^ (is_branch & (bit_of_key(key.at[v]) | partner.at[v]));
            partner_cost.at[v] = soft_negate_where(partner_cost.at[v], is_branch);
        }
    } while (rank_next(ranking));
}

// Decodes a node of rate 1, or one with a single parity check. That is met by flipping the least
// reliable bit, which then becomes the partner of every other flip.
static void decode_high_rate(paths_t *paths, const loose_row_t *llrs, size_t size, bool is_checked,
                             decision_t *decision) {
    ranking_t ranking;
    row_t bits = hard_bits(llrs, size), partner = {0}, partner_cost = {0};
    row_t costs = least_costs(llrs, paths->group_lanes > 1 ? size : 0);
    const row_t signs = start_ranking(&ranking, llrs, size);
    if (is_checked)
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane is_odd = sign_mask(signs.at[v]), weakest = size_in(ranking.latest.at[v]);
            partner.at[v] = bit_of_key(ranking.latest.at[v]);
            partner_cost.at[v] = soft_negate_where(weakest, is_odd);
            bits.at[v] ^= partner.at[v] & is_odd;
            costs.at[v] = soft_sum(costs.at[v], weakest & is_odd);
        }
    decision->bits = bits;
    decision->origin.has_moved = false;
    if (paths->group_lanes == 1)
        return;
    if (is_checked || IS_EXACT)
        charge_paths(paths, costs);
    if (!is_checked || rank_next(&ranking))
        fork_by_ranking(paths, &ranking, partner, partner_cost, decision);
}
