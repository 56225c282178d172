// The rule of min_sum_rule.h on any matrix, with a frame in each lane.
#include "common/memory.h"
#include "waveform/ldpc/constant_weight.h"
#include "waveform/ldpc/decoder_kernels.h"
#include "waveform/ldpc/min_sum_rule.h"

// For the passes over all columns, which do so little for each that the loop itself would show.
#ifdef WS_SANITIZED
#define UNROLL_4
#else
#define UNROLL_4 _Pragma("GCC unroll 4")
#endif

WS_INLINE vi16 to_steps(const int16_t *llrs) {
    _Static_assert(WS_LLR_STEPS_PER_UNIT == 2 * STEPS_PER_UNIT, "steps are halved");
    return vi16_halve(vi16_load(llrs)); // its rounding favours neither bit
}

static void convert(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs) {
    const int16_t *from = (const int16_t *)llrs;
    int8_t *converted = lanes->converted;
    const size_t count = lanes->matrix->columns * WS_BATCH;
    size_t i = 0;
    UNROLL_4
    for (; i + LANES <= count; i += LANES)
        vi8_store(converted + i, vi8_narrow(to_steps(from + i), to_steps(from + i + LANES16)));
    if (i < count) // a vector of 64 lanes takes two columns, and one may be left
        vi8_store(converted + i, vi8_narrow(to_steps(from + i), (vi16){0}));
}

static void load(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_LDPC_MAX_LANES]) {
    (void)llrs;
    const int8_t *converted = lanes->converted;
    const size_t columns = lanes->matrix->columns;
#if WS_HAS_VI8_PICK
    vi8 *beliefs = lanes->beliefs;
    const vi8 frames = vi8_load(frame_of_lane), kept = frames < 0;
    UNROLL_4
    for (size_t column = 0; column < columns; column++)
        beliefs[column] =
            (beliefs[column] & kept) | vi8_pick(converted + column * WS_BATCH, frames);
#else
    int8_t *beliefs = lanes->beliefs;
    for (size_t lane = 0; lane < LANES; lane++) {
        const int8_t frame = frame_of_lane[lane];
        for (size_t column = 0; frame != WS_LDPC_NO_FRAME && column < columns; column++)
            beliefs[column * LANES + lane] = converted[column * WS_BATCH + (size_t)frame];
    }
#endif
}

// What is the same for all rows of an iteration.
typedef struct {
    vi8 *beliefs;
    vi8 *sources;      // what the rows read: the beliefs, or with flooding a copy from the start
    bool halves;       // known at compile time: whether `halving` has any lane
    vi8 kept, halving; // -1 in the lanes whose old messages count, and in those that halve them
    vsize8 correction;
} iteration_t;

// A row's edges.
typedef struct {
    const uint32_t *scaled_columns;
    vi8 *messages;
} row_t;

// What a row keeps of an edge between reading and writing it.
typedef struct {
    vi8 input, old_message;
} edge_t;

_Static_assert(sizeof(edge_t) <= WS_LDPC_SCRATCH_VECTORS * sizeof(vi8), "a row's edges fit");

WS_INLINE vi8 *belief_of(vi8 *beliefs, row_t row, size_t i) {
    const size_t offset_bytes = row.scaled_columns[i] * (sizeof(vi8) / WS_LDPC_COLUMN_SCALE);
    return (vi8 *)((char *)beliefs + offset_bytes);
}

WS_INLINE edge_t read_edge(iteration_t iteration, row_t row, size_t i, summary_t *summary) {
    // The messages of a long code come from the last-level cache.
    if (i * LANES % WS_CACHE_LINE_BYTES == 0)
        __builtin_prefetch(row.messages + i + WS_LDPC_PREFETCH_VECTORS);
    vi8 old = row.messages[i] & iteration.kept;
    if (iteration.halves)
        old = vi8_halve(old, iteration.halving);
    const vi8 input = vi8_subtract_saturating(*belief_of(iteration.sources, row, i), old);
    gather_input(summary, i, input, iteration.correction);
    return (edge_t){input, old};
}

WS_INLINE void write_edge(iteration_t iteration, row_t row, size_t i, edge_t edge, reply_t reply) {
    const vi8 message = message_to(edge.input, reply);
    vi8 *belief = belief_of(iteration.beliefs, row, i);
    const vi8 before = *belief, after = vi8_add_saturating(before, message - edge.old_message);
    *belief = after;
    // The stored message is only as much as the belief took in before it saturated, so a belief
    // stays the exact sum of its soft bit and its messages. Otherwise later iterations would
    // subtract more than was added, which weakens good beliefs and causes an error floor.
    row.messages[i] = edge.old_message + (after - before);
}

// Returns the row that starts so many edges after `row`.
WS_INLINE row_t row_after(row_t row, size_t edges) {
    return (row_t){row.scaled_columns + edges, row.messages + edges};
}

// Reading a row is one long chain of dependent operations. So the row before it, with which it
// shares no column, is written at the same time. That gives the processor other work.
WS_INLINE void update_span(iteration_t iteration, row_t row, size_t rows, size_t weight,
                           edge_t *edges) {
    const summary_t nothing = {.least = ~(vsize8){0}, .rest = ~(vsize8){0}};
    summary_t summary = nothing;
    WS_UNROLL
    for (size_t i = 0; i < weight; i++)
        edges[i] = read_edge(iteration, row, i, &summary);
    reply_t reply = reply_to(summary, weight, iteration.correction);
    for (; rows > 1; rows--, row = row_after(row, weight)) {
        summary = nothing;
        WS_UNROLL
        for (size_t i = 0; i < weight; i++) {
            const edge_t next = read_edge(iteration, row_after(row, weight), i, &summary);
            write_edge(iteration, row, i, edges[i], reply);
            edges[i] = next;
        }
        reply = reply_to(summary, weight, iteration.correction);
    }
    WS_UNROLL
    for (size_t i = 0; i < weight; i++)
        write_edge(iteration, row, i, edges[i], reply);
}

WS_INLINE void update_rows(const ws_ldpc_lanes_t *lanes, bool halves) {
    const vsize8 is_halved = (vsize8)vi8_of_bits(lanes->halved);
    const iteration_t iteration = {.beliefs = lanes->beliefs,
                                   .sources = lanes->flooding ? lanes->flooding : lanes->beliefs,
                                   .halves = halves,
                                   .kept = vi8_of_bits(~lanes->fresh),
                                   .halving = vi8_of_bits(lanes->halving),
                                   .correction =
                                       CORRECTION - (is_halved & (uint8_t)(CORRECTION / 2))};
    row_t row = {lanes->tables->scaled_columns, lanes->messages};
    const ws_ldpc_span_t *span = lanes->tables->spans;
    for (size_t left = lanes->tables->span_count; left > 0; left--, span++) {
        edge_t local[WS_LDPC_MAX_CONSTANT_WEIGHT]; // the compiler can keep these in registers
        WS_WITH_CONSTANT_WEIGHT(span->weight, weight,
                                update_span(iteration, row, span->rows, weight,
                                            __builtin_constant_p(weight) ? local : lanes->scratch))
        row = row_after(row, (size_t)span->rows * span->weight);
    }
}

static void halve_beliefs(vi8 *beliefs, size_t columns, vi8 chosen) {
    for (size_t column = 0; column < columns; column++)
        beliefs[column] = vi8_halve(beliefs[column], chosen);
}

// Until a frame is halved, its beliefs less its messages are exactly its soft bits. Finding them
// that way costs the many frames that are never halved nothing.
static void keep_soft_bits(const ws_ldpc_lanes_t *lanes) {
    const ws_ldpc_matrix_t *matrix = lanes->matrix;
    const vsize8 chosen = (vsize8)vi8_of_bits(lanes->halving);
    const vsize8 *beliefs = lanes->beliefs, *messages = lanes->messages;
    vsize8 *soft_bits = lanes->soft_bits;
    for (size_t column = 0, columns = matrix->columns; column < columns; column++)
        soft_bits[column] = (soft_bits[column] & ~chosen) | (beliefs[column] & chosen);
    const uint32_t *ones = matrix->ones;
    for (size_t one = 0, count = ws_ldpc_matrix_ones(matrix); one < count; one++)
        soft_bits[ones[one]] -= messages[one] & chosen;
}

static void unload(const ws_ldpc_lanes_t *lanes, size_t lane, size_t frame, ws_llr_row_t *llrs) {
    const int8_t *soft_bits = lanes->soft_bits;
    for (size_t column = 0; column < lanes->matrix->columns; column++)
        llrs[column].frames[frame] =
            (int16_t)(soft_bits[column * LANES + lane] * (WS_LLR_STEPS_PER_UNIT / STEPS_PER_UNIT));
}

static void decide(const vi8 *beliefs, size_t columns, uint32_t *decisions) {
    UNROLL_4
    for (size_t column = 0; column < columns; column++) {
        const uint64_t signs = vi8_sign_bits(beliefs[column]);
        for (size_t batch = 0; batch * WS_BATCH < LANES; batch++)
            decisions[batch * columns + column] = (uint32_t)(signs >> batch * WS_BATCH);
    }
}

// Messages are halved as they are read, since a pass of its own would fetch them all once more.
static void iterate(const ws_ldpc_lanes_t *lanes, uint32_t *decisions) {
    if (lanes->halving && lanes->soft_bits)
        keep_soft_bits(lanes);
    if (lanes->halving)
        halve_beliefs(lanes->beliefs, lanes->matrix->columns, vi8_of_bits(lanes->halving));
    if (lanes->flooding)
        memcpy(lanes->flooding, lanes->beliefs, lanes->matrix->columns * sizeof(vi8));
    if (lanes->halving)
        update_rows(lanes, true);
    else
        update_rows(lanes, false);
    decide(lanes->beliefs, lanes->matrix->columns, decisions);
}

static uint64_t saturated(const ws_ldpc_lanes_t *lanes) {
    enum { FEW = WS_LDPC_SAMPLE_COLUMNS / 8 };
    const vi8 *beliefs = lanes->beliefs;
    vi8 weak_count = {0};
    for (size_t i = 0; i < WS_LDPC_SAMPLE_COLUMNS; i++)
        weak_count -=
            (vi8)(vi8_abs(beliefs[lanes->tables->sample_columns[i]]) < STRONG_BELIEF + (vsize8){0});
    return vi8_sign_bits(weak_count < FEW + (vi8){0});
}

WS_DEFINE_KERNELS(ws_min_sum_kernels) = {
    .lanes = LANES,
    .vector_bytes = sizeof(vi8),
    .flooding_vectors = 1,
    .convert = convert,
    .load = load,
    .iterate = iterate,
    .saturated = saturated,
    .unload = unload,
#if WS_X86_BYTES == 64
    .narrower = &ws_min_sum_kernels_avx2,
#endif
};
