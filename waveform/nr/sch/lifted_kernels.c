#include "waveform/nr/sch/lifted_kernels.h"

#include "common/memory.h"
#include "waveform/ldpc/constant_weight.h"
#include "waveform/ldpc/min_sum_rule.h"

_Static_assert((int)WS_SOFT_STEPS_PER_UNIT == (int)STEPS_PER_UNIT, "the rule's steps");

// Returns -1 in the first `count` lanes, and 0 in the others.
WS_INLINE vi8 first_lanes(size_t count) {
    static const int64_t MASKS[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
    return vi8_load((const int8_t *)MASKS + 64 - WS_MIN(count, (size_t)LANES));
}

// The encoder keeps each core column twice in a row, so that every shift of it is contiguous.
typedef int8_t doubled_column_t[2 * WS_LIFTED_MAX_Z + WS_LIFTED_SPARE_BYTES];

static void copy_vectors(const int8_t *from, size_t count, int8_t *to) {
    for (size_t t = 0; t < count; t += LANES)
        vi8_store(to + t, vi8_load(from + t));
}

static void set_doubled(const int8_t *bits, size_t lifting, int8_t *column) {
    copy_vectors(bits, lifting, column);
    copy_vectors(bits, lifting, column + lifting);
}

// Adds up the edges from `first` to before `end` that lie before the column `limit`.
static void add_edges(const ws_lifted_graph_t *graph, size_t first, size_t end, size_t limit,
                      doubled_column_t *columns, int8_t *sum) {
    for (size_t t = 0; t < graph->lifting; t += LANES) {
        vi8 bits = {0};
        for (size_t i = first; i < end; i++)
            if (graph->edges[i].column < limit)
                bits ^= vi8_load(columns[graph->edges[i].column] + graph->edges[i].shift + t);
        vi8_store(sum + t, bits);
    }
}

// In the sum of the core rows, all parity cancels but one shift of its first column.
static void solve_first_parity(const ws_lifted_graph_t *graph, doubled_column_t *columns,
                               int8_t *parity) {
    const size_t end = graph->row_starts[WS_NR_CORE_ROWS], lifting = graph->lifting;
    size_t shift = 0;
    for (size_t i = 0; i < end; i++)
        shift ^= graph->edges[i].column == graph->info_columns ? graph->edges[i].shift : 0;
    doubled_column_t sum;
    add_edges(graph, 0, end, graph->info_columns, columns, parity);
    set_doubled(parity, lifting, sum);
    copy_vectors(sum + lifting - shift, lifting, parity);
}

static void encode(const ws_lifted_graph_t *graph, uint64_t rows, int8_t *codeword) {
    const size_t lifting = graph->lifting, info = graph->info_columns;
    doubled_column_t columns[WS_LIFTED_CORE_COLUMNS];
    for (size_t column = 0; column < info + WS_NR_CORE_ROWS; column++) {
        int8_t *bits = codeword + column * lifting;
        if (column == info)
            solve_first_parity(graph, columns, bits);
        else if (column > info)
            add_edges(graph, graph->row_starts[column - info - 1], graph->row_starts[column - info],
                      column, columns, bits);
        set_doubled(bits, lifting, columns[column]);
    }
    for (size_t row = WS_NR_CORE_ROWS; row < graph->rows; row++)
        if (rows >> row & 1)
            add_edges(graph, graph->row_starts[row], graph->row_starts[row + 1], info + row,
                      columns, codeword + (info + row) * lifting);
}

// Where an edge finds its beliefs: in a column that is repeated at its end, from `first` on.
typedef struct {
    const int8_t *column;
    size_t first;
} source_t;

WS_INLINE source_t source_of(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state,
                             size_t column, size_t shift) {
    const size_t start = state->starts[column];
    return (source_t){state->beliefs[column][state->sides[column]],
                      shift - start + (shift < start ? graph->lifting : 0)};
}

WS_INLINE vi8 load_source(source_t source, size_t t, size_t lifting) {
    const size_t position = source.first + t;
    return vi8_load(source.column + (position < lifting ? position : position - lifting));
}

// Updates a row with `weight` edges in the core columns, and one more if it has `own_parity`.
WS_INLINE void update_row(const ws_lifted_graph_t *graph, ws_lifted_state_t *state, size_t first,
                          size_t weight, const int8_t *own_parity) {
    const size_t lifting = graph->lifting;
    const vi8 kept = state->is_fresh ? (vi8){0} : ~(vi8){0};
    const vi8 halved = state->is_halved ? ~(vi8){0} : (vi8){0};
    const vsize8 correction = CORRECTION - ((vsize8)halved & (uint8_t)(CORRECTION / 2));
    source_t sources[WS_NR_MAX_ROW_WEIGHT];
    int8_t *targets[WS_NR_MAX_ROW_WEIGHT];
    WS_UNROLL
    for (size_t i = 0; i < weight; i++) {
        const size_t column = graph->edges[first + i].column;
        sources[i] = source_of(graph, state, column, graph->edges[first + i].shift);
        state->starts[column] = graph->edges[first + i].shift;
        targets[i] = state->beliefs[column][state->sides[column] ^= 1];
    }
    vi8 *messages = (vi8 *)state->messages + first * WS_DIVIDE_UP(lifting, (size_t)LANES);
    for (size_t t = 0; t < lifting; t += LANES, messages += weight) {
        vi8 beliefs[WS_NR_MAX_ROW_WEIGHT], olds[WS_NR_MAX_ROW_WEIGHT];
        summary_t summary = {.least = ~(vsize8){0}, .rest = ~(vsize8){0}};
        WS_UNROLL
        for (size_t i = 0; i < weight; i++) {
            beliefs[i] = load_source(sources[i], t, lifting);
            olds[i] = messages[i] & kept;
            gather_input(&summary, i, vi8_subtract_saturating(beliefs[i], olds[i]), correction);
        }
        if (own_parity)
            gather_input(&summary, weight, vi8_halve(vi8_load(own_parity + t), halved), correction);
        const reply_t reply = reply_to(summary, weight + (own_parity != NULL), correction);
        WS_UNROLL
        for (size_t i = 0; i < weight; i++) {
            const vi8 message = message_to(vi8_subtract_saturating(beliefs[i], olds[i]), reply);
            const vi8 after = vi8_add_saturating(beliefs[i], message - olds[i]);
            vi8_store(targets[i] + t, after);
            messages[i] = olds[i] + (after - beliefs[i]);
        }
    }
    WS_UNROLL
    for (size_t i = 0; i < weight; i++)
        vi8_store(targets[i] + lifting, vi8_load(targets[i]));
}

static void iterate(const ws_lifted_graph_t *graph, ws_lifted_state_t *state) {
    for (size_t row = graph->rows; row-- > 0;) {
        if (!(state->rows >> row & 1))
            continue;
        const int8_t *own_parity =
            row < WS_NR_CORE_ROWS ? NULL
                                  : state->extension + (row - WS_NR_CORE_ROWS) * graph->lifting;
        const size_t first = graph->row_starts[row];
        const size_t edges = graph->row_starts[row + 1] - first - (own_parity != NULL);
        switch (edges) {
            WS_WEIGHT_CASE(2, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(3, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(4, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(5, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(6, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(7, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(8, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(9, weight, update_row(graph, state, first, weight, own_parity))
            WS_WEIGHT_CASE(10, weight, update_row(graph, state, first, weight, own_parity))
        default: // the two graphs have no other weight
            update_row(graph, state, first, WS_NR_MAX_ROW_WEIGHT, NULL);
        }
    }
    state->is_fresh = false;
}

static bool meets_core(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state) {
    for (size_t row = 0; row < WS_NR_CORE_ROWS; row++)
        for (size_t t = 0; t < graph->lifting; t += LANES) {
            vi8 signs = {0};
            for (size_t i = graph->row_starts[row]; i < graph->row_starts[row + 1]; i++)
                signs ^= load_source(
                    source_of(graph, state, graph->edges[i].column, graph->edges[i].shift), t,
                    graph->lifting);
            if (vi8_sign_bits(signs & first_lanes(graph->lifting - t)))
                return false;
        }
    return true;
}

static void read_beliefs(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state,
                         int8_t *beliefs) {
    for (size_t column = 0; column < graph->info_columns; column++)
        for (size_t t = 0; t < graph->lifting; t += LANES)
            vi8_store(beliefs + column * graph->lifting + t,
                      load_source(source_of(graph, state, column, 0), t, graph->lifting));
}

static bool is_saturated(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state) {
    enum { COLUMNS = 6 }; // which have no fillers, unless the block is tiny
    size_t weak_count = 0;
    for (size_t column = 0; column < COLUMNS; column++)
        for (size_t t = 0; t < graph->lifting; t += LANES) {
            const vsize8 sizes =
                vi8_abs(vi8_load(state->beliefs[column][state->sides[column]] + t));
            const vi8 is_weak = (vi8)(sizes < STRONG_BELIEF + (vsize8){0});
            weak_count += (size_t)__builtin_popcountll(
                vi8_sign_bits(is_weak & first_lanes(graph->lifting - t)));
        }
    return 8 * weak_count < COLUMNS * graph->lifting;
}

static void halve_vectors(int8_t *values, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        vi8_store(values + i, vi8_halve(vi8_load(values + i), ~(vi8){0}));
}

static void halve(const ws_lifted_graph_t *graph, ws_lifted_state_t *state) {
    halve_vectors((int8_t *)state->beliefs, sizeof state->beliefs);
    halve_vectors(state->messages, (size_t)graph->row_starts[graph->rows] * LANES *
                                       WS_DIVIDE_UP(graph->lifting, (size_t)LANES));
    state->is_halved = true;
}

static void unpack(const uint8_t *packed, size_t count, int8_t *bits) {
    for (size_t i = 0; i < count; i += LANES) {
        uint64_t word = 0;
        memcpy(&word, packed + i / 8, LANES / 8);
        vi8_store(bits + i, vi8_of_bits(word));
    }
}

static void pack(const int8_t *soft, size_t count, uint8_t *packed) {
    for (size_t i = 0; i < count; i += LANES) {
        const uint64_t word = vi8_sign_bits(vi8_load(soft + i));
        memcpy(packed + i / 8, &word, LANES / 8);
    }
}

static void combine(const int8_t *soft, const int8_t *flips, size_t count, int8_t *sums) {
    for (size_t i = 0; i < count; i += LANES) {
        const vi8 addend = vi8_flip(vi8_load(soft + i), vi8_load(flips + i));
        vi8_store(sums + i,
                  vi8_add_saturating(vi8_load(sums + i), addend & first_lanes(count - i)));
    }
}

static void scramble(const int8_t *bits, const int8_t *flips, size_t count, int8_t *scrambled) {
    for (size_t i = 0; i < count; i += LANES)
        vi8_store(scrambled + i, vi8_load(bits + i) ^ vi8_load(flips + i));
}

WS_DEFINE_KERNELS(ws_lifted_kernels) = {encode, iterate, meets_core, read_beliefs, is_saturated,
                                        halve,  unpack,  pack,       combine,      scramble};
