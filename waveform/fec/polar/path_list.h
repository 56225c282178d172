// The paths of a list decoder, and the choice of which survive. It is part of the kernels of
// list_kernels.h, whose source first defines its numbers:
//
//     lane_t, vlane, vbits   a lane as a signed integer, and vectors of signed and unsigned ones
//     lanes_min, lanes_max, permute_row, row_sign_bits   on those integers
//     soft_sum, soft_difference, soft_negate, soft_negate_where, check_node   on LLRs
//     cost_of_agreeing       what a path pays for following an LLR of this size; 0 unless IS_EXACT
//     key_of_size, size_of_key   a size in the upper bits of a lane, which leaves five for an index
//     SURE                   a size beyond any other
//
// An LLR is kept in a lane_t whatever its type. It has that integer's sign, and sizes (LLRs that
// are not negative) compare as those integers do.
#pragma once

#include "common/simd/permutation.h"
#include "waveform/fec/polar/list_kernels.h"

enum {
    LANE_BITS = 8 * sizeof(lane_t),
    VECTOR_LANES = WS_SIMD_BYTES / sizeof(lane_t),
    ROW_VECTORS = ROW_LANES / VECTOR_LANES,
    INDEX_MASK = ROW_LANES - 1,
    LANE_MAX = (1U << (LANE_BITS - 1)) - 1,
    LANE_MIN = -LANE_MAX - 1,
};

typedef struct {
    vlane at[ROW_VECTORS];
} row_t;

// A row that may be a caller's soft bits, at any alignment.
typedef struct {
    vlane at[ROW_VECTORS];
} __attribute__((packed, may_alias)) loose_row_t;

// When a path forks, no LLR is copied. Whoever reads older values later permutes them by an origin:
// the lane that each path was in at that time.
typedef struct {
    row_t lanes;
    bool has_moved; // if not, `lanes` is not used
} origin_t;

typedef struct {
    size_t group_lanes;
    row_t own_lanes; // the number of each
    row_t is_spare;  // -1 in the lanes of a group that are beyond the list's size
    row_t metrics;   // the costs of each path's decisions, less those of the best path of its frame
} paths_t;

WS_INLINE vlane splat(lane_t value) {
    return value + (vlane){0};
}

// Returns -1 in the lanes that are negative, and 0 in the others.
WS_INLINE vlane sign_mask(vlane x) {
    return x >> (LANE_BITS - 1);
}

WS_INLINE vlane where(vlane chosen, vlane if_chosen, vlane otherwise) {
    return (if_chosen & chosen) | (otherwise & ~chosen);
}

WS_INLINE vlane soft_size(vlane llr) {
    return lanes_max(llr, soft_negate(llr));
}

// Keys compare as signed integers, by the size and then by the index.
WS_INLINE vlane key_of(vlane size, vlane index) {
    return key_of_size(size) ^ index ^ LANE_MIN;
}

WS_INLINE vlane size_in(vlane key) {
    return size_of_key(key ^ LANE_MIN);
}

WS_INLINE row_t permuted(const paths_t *paths, row_t row, row_t sources) {
    row_t result;
    permute_row(row.at, sources.at, paths->group_lanes, result.at);
    return result;
}

// Returns an older row as the present paths see it.
WS_INLINE row_t traced(const paths_t *paths, row_t row, const origin_t *origin) {
    return origin->has_moved ? permuted(paths, row, origin->lanes) : row;
}

// Sets each lane to the least of its group, or to the greatest.
WS_INLINE row_t group_extreme(const paths_t *paths, row_t row, bool wants_greatest) {
    WS_UNROLL
    for (size_t distance = 1; distance < ROW_LANES; distance *= 2) {
        if (distance >= paths->group_lanes)
            continue;
        const row_t before = row;
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane other =
                distance < VECTOR_LANES
                    ? (vlane)vu32_swap_neighbours((vu32)before.at[v], distance * sizeof(lane_t))
                    : before.at[v ^ distance / VECTOR_LANES];
            row.at[v] = wants_greatest ? lanes_max(row.at[v], other) : lanes_min(row.at[v], other);
        }
    }
    return row;
}

// A frame starts with one path. Its other lanes follow it at a cost that any fork beats.
static void start_paths(paths_t *paths, size_t list_size, size_t group_lanes) {
    paths->group_lanes = group_lanes;
    lane_t numbers[ROW_LANES];
    for (size_t lane = 0; lane < ROW_LANES; lane++)
        numbers[lane] = (lane_t)lane;
    memcpy(&paths->own_lanes, numbers, sizeof numbers);
    for (size_t v = 0; v < ROW_VECTORS; v++) {
        const vlane place = paths->own_lanes.at[v] & (lane_t)(group_lanes - 1);
        paths->is_spare.at[v] = place >= (lane_t)list_size;
        paths->metrics.at[v] = (place != 0) & SURE;
    }
}

WS_INLINE void charge_paths(paths_t *paths, row_t costs) {
    row_t metrics;
    for (size_t v = 0; v < ROW_VECTORS; v++)
        metrics.at[v] = soft_sum(paths->metrics.at[v], costs.at[v]);
    const row_t least = group_extreme(paths, metrics, false);
    for (size_t v = 0; v < ROW_VECTORS; v++)
        paths->metrics.at[v] =
            lanes_max(soft_difference(metrics.at[v], least.at[v]), paths->is_spare.at[v] & SURE);
}

// Offers each path a branch that costs so much more, and keeps the best of the paths and branches.
// The best branch takes the lane of the worst path for as long as it is better, so a path that
// survives stays where it is. Returns whether any branch was taken; a lane that then has another as
// its source holds that one's branch.
WS_INLINE bool fork_paths(paths_t *paths, row_t costs, row_t *sources) {
    row_t branches, kept, offered;
    for (size_t v = 0; v < ROW_VECTORS; v++) {
        branches.at[v] = soft_sum(paths->metrics.at[v], costs.at[v]);
        kept.at[v] = where(paths->is_spare.at[v], splat(LANE_MIN),
                           key_of(paths->metrics.at[v], paths->own_lanes.at[v]));
        offered.at[v] = key_of(branches.at[v], paths->own_lanes.at[v]);
    }
    *sources = paths->own_lanes;
    bool has_forked = false;
    for (;; has_forked = true) {
        const row_t worst = group_extreme(paths, kept, true);
        const row_t best = group_extreme(paths, offered, false);
        row_t is_better;
        vlane any = {0};
        for (size_t v = 0; v < ROW_VECTORS; v++)
            any |= is_better.at[v] = (best.at[v] | INDEX_MASK) < worst.at[v];
        if (!vi8_sign_bits((vi8)any))
            break;
        for (size_t v = 0; v < ROW_VECTORS; v++) {
            const vlane is_taken = is_better.at[v] & (kept.at[v] == worst.at[v]);
            sources->at[v] = where(is_taken, best.at[v] & INDEX_MASK, sources->at[v]);
            kept.at[v] = where(is_taken, splat(LANE_MIN), kept.at[v]);
            offered.at[v] = where(offered.at[v] == best.at[v], splat(LANE_MAX), offered.at[v]);
        }
    }
    if (!has_forked)
        return false;
    branches = permuted(paths, branches, *sources);
    for (size_t v = 0; v < ROW_VECTORS; v++)
        paths->metrics.at[v] =
            where(sources->at[v] == paths->own_lanes.at[v], paths->metrics.at[v], branches.at[v]);
    return true;
}
