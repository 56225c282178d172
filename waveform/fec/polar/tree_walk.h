// Runs the steps of a schedule on 32 paths. It is part of the kernels; see path_list.h.
#pragma once

#include "waveform/fec/polar/leaf_nodes.h"

enum { LEVELS = 17, WATCHED_LEVEL = 9 };
_Static_assert(WS_POLAR_MAX_LENGTH == 1 << (LEVELS - 1), "a level for each size of node");

typedef struct {
    paths_t paths;
    decision_t latest;        // of the node that ended last
    decision_t lefts[LEVELS]; // of the left child of the node under way at each level
    row_t parity_sums;        // the sum for phase i is i bits below the top
    row_t rows[];             // the LLRs of a node of size n start at row n; then the packed bits
} tree_t;

// Returns the memory of a tree, in rows.
static size_t tree_rows(size_t length) {
    const size_t head_bytes = sizeof(tree_t);
    return WS_DIVIDE_UP(head_bytes, sizeof(row_t)) + length + WS_DIVIDE_UP(length, PACKED);
}

WS_INLINE row_t row_at(const loose_row_t *rows, size_t i) {
    row_t row;
    for (size_t v = 0; v < ROW_VECTORS; v++)
        row.at[v] = rows[i].at[v];
    return row;
}

WS_INLINE void go_left(const loose_row_t *llrs, size_t half, row_t *child) {
    for (size_t i = 0; i < half; i++)
        for (size_t v = 0; v < ROW_VECTORS; v++)
            child[i].at[v] = check_node(llrs[i].at[v], llrs[half + i].at[v]);
}

WS_INLINE void go_right_past_zeros(const loose_row_t *llrs, size_t half, row_t *child) {
    for (size_t i = 0; i < half; i++)
        for (size_t v = 0; v < ROW_VECTORS; v++)
            child[i].at[v] = soft_sum(llrs[i].at[v], llrs[half + i].at[v]);
}

// `sources` is NULL if the node's LLRs are in the right lanes.
WS_INLINE void go_right(const paths_t *paths, const loose_row_t *llrs, size_t half,
                        const row_t *left_bits, const row_t *sources, row_t *child) {
    const size_t part = WS_MIN(half, (size_t)PACKED);
    const row_t lanes = sources ? *sources : paths->own_lanes;
    for (size_t first = 0; first < half; first += PACKED) {
        row_t bits = *left_bits++;
        for (size_t i = first; i < first + part; i++) {
            row_t a = row_at(llrs, i), b = row_at(llrs, half + i);
            if (sources) {
                a = permuted(paths, a, lanes);
                b = permuted(paths, b, lanes);
            }
            for (size_t v = 0; v < ROW_VECTORS; v++) {
                child[i].at[v] =
                    soft_sum(b.at[v], soft_negate_where(a.at[v], sign_mask(bits.at[v])));
                bits.at[v] = shift_up(bits.at[v], 1);
            }
        }
    }
}

WS_INLINE void combine(tree_t *tree, const decision_t *left, size_t half, row_t *bits) {
    const paths_t *paths = &tree->paths;
    decision_t *right = &tree->latest;
    if (half < PACKED) {
        const row_t first = traced(paths, left->bits, &right->origin);
        for (size_t v = 0; v < ROW_VECTORS; v++)
            right->bits.at[v] ^= first.at[v] ^ shift_down(right->bits.at[v], half);
        *bits = right->bits;
    }
    for (size_t i = 0; i < half / PACKED; i++) {
        const row_t first = traced(paths, bits[i], &right->origin);
        for (size_t v = 0; v < ROW_VECTORS; v++)
            bits[i].at[v] = first.at[v] ^ bits[half / PACKED + i].at[v];
    }
    if (left->origin.has_moved)
        right->origin = (origin_t){traced(paths, left->origin.lanes, &right->origin), true};
}

WS_INLINE void combine_with_zeros(decision_t *right, size_t half, row_t *bits) {
    if (half < PACKED) {
        for (size_t v = 0; v < ROW_VECTORS; v++)
            right->bits.at[v] |= shift_down(right->bits.at[v], half);
        *bits = right->bits;
    }
    for (size_t i = 0; i < half / PACKED; i++)
        bits[i] = bits[half / PACKED + i];
}

static void decode_with_parity(tree_t *tree, const ws_polar_step_t *step, const loose_row_t *llrs) {
    const size_t size = (size_t)1 << step->level;
    const size_t phase = (step->first + size - 1) % WS_POLAR_PARITY_PERIOD;
    const bool is_known = step->operation == WS_POLAR_PARITY_REPETITION;
    row_t known;
    for (size_t v = 0; v < ROW_VECTORS; v++)
        known.at[v] = shift_up(tree->parity_sums.at[v], phase);
    decode_repetition(&tree->paths, llrs, size, is_known ? &known : NULL, &tree->latest);
    if (is_known)
        return;
    tree->parity_sums = traced(&tree->paths, tree->parity_sums, &tree->latest.origin);
    for (size_t v = 0; v < ROW_VECTORS; v++)
        tree->parity_sums.at[v] ^= shift_down(tree->latest.bits.at[v] & LANE_MIN, phase);
}

WS_INLINE void decode_leaf(tree_t *tree, const ws_polar_step_t *step, bool has_parity_bits,
                           const loose_row_t *llrs, row_t *bits) {
    const size_t size = (size_t)1 << step->level;
    const bool is_list = tree->paths.group_lanes > 1;
    if (step->operation == WS_POLAR_RATE_0 || (step->operation == WS_POLAR_RATE_1 && !is_list)) {
        const size_t part = step->operation == WS_POLAR_RATE_0 ? 0 : WS_MIN(size, (size_t)PACKED);
        for (size_t first = 0; first < size; first += PACKED)
            *bits++ = tree->latest.bits = hard_bits(llrs + first, part);
        tree->latest.origin.has_moved = false;
        if (is_list)
            decode_rate_0(&tree->paths, llrs, size);
        return;
    }
    if (has_parity_bits)
        decode_with_parity(tree, step, llrs);
    else if (step->operation == WS_POLAR_REPETITION)
        decode_repetition(&tree->paths, llrs, size, NULL, &tree->latest);
    else
        decode_high_rate(&tree->paths, llrs, size, step->operation == WS_POLAR_SINGLE_PARITY,
                         &tree->latest);
    *bits = tree->latest.bits;
}

static void put_out(const tree_t *tree, const row_t *packed, ws_polar_pass_t *pass) {
    const size_t length = pass->code->length, part = WS_MIN(length, (size_t)PACKED);
    for (uint32_t *words = pass->codewords; words < pass->codewords + length; words += part) {
        row_t bits = *packed++;
        for (size_t i = 0; i < part; i++) {
            words[i] = row_sign_bits(bits.at);
            for (size_t v = 0; v < ROW_VECTORS; v++)
                bits.at[v] = shift_up(bits.at[v], 1);
        }
    }
    lane_t metrics[ROW_LANES];
    memcpy(metrics, &tree->paths.metrics, sizeof metrics);
    for (size_t lane = 0; lane < ROW_LANES; lane++)
        pass->metrics[lane] = metrics[lane];
}

static void walk_tree(ws_polar_pass_t *pass, const loose_row_t *root) {
    const size_t length = pass->code->length;
    const bool has_parity_bits = pass->code->has_parity_bits;
    tree_t *tree = pass->memory;
    row_t *packed = tree->rows + length;
    start_paths(&tree->paths, pass->list_size, pass->group_lanes);
    tree->parity_sums = (row_t){0};
    const ws_polar_step_t *step = pass->schedule->steps, *end = step + pass->schedule->count;
    for (; step < end; step++) {
        const size_t size = (size_t)1 << step->level, half = size / 2;
        const loose_row_t *llrs = size == length ? root : (const loose_row_t *)tree->rows + size;
        row_t *child = tree->rows + half, *bits = packed + step->first / PACKED;
        decision_t *left = &tree->lefts[step->level];
        switch (step->operation) {
        case WS_POLAR_GO_LEFT:
            if (step->level >= WATCHED_LEVEL && pass->is_abandoned && *pass->is_abandoned)
                return;
            go_left(llrs, half, child);
            break;
        case WS_POLAR_GO_RIGHT:
            left->bits = tree->latest.bits;
            left->origin.has_moved = tree->latest.origin.has_moved;
            if (left->origin.has_moved)
                left->origin.lanes = tree->latest.origin.lanes;
            // At the root, all paths of a frame have the same LLRs.
            if (left->origin.has_moved && size < length)
                go_right(&tree->paths, llrs, half, bits, &left->origin.lanes, child);
            else
                go_right(&tree->paths, llrs, half, bits, NULL, child);
            break;
        case WS_POLAR_GO_RIGHT_PAST_ZEROS:
            go_right_past_zeros(llrs, half, child);
            break;
        case WS_POLAR_COMBINE:
            combine(tree, left, half, bits);
            break;
        case WS_POLAR_COMBINE_WITH_ZEROS:
            combine_with_zeros(&tree->latest, half, bits);
            break;
        default:
            decode_leaf(tree, step, has_parity_bits, llrs, bits);
        }
    }
    put_out(tree, packed, pass);
}
