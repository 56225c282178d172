// The exact rule, on likelihood ratios P(0) / P(1) and not on their logarithms, so that it needs
// only products and quotients. A row works on each input's probability of being wrong, which keeps
// its precision where a product of tanh values would round to 1.
//
// A message is a float. A belief is the product of many, and would overflow one. So it is an int32
// with a signed exponent above 20 bits of mantissa, and is negative just if the ratio is under 1.
#include "common/exact_math.h"
#include "common/os/sync/lock.h"
#include "common/simd/simd.h"
#include "waveform/ldpc/decoder_kernels.h"

enum {
    FLOAT_ONE = 0x3f800000,
    DROPPED_BITS = 3, // of a float's mantissa
    OCTAVE = 1 << (23 - DROPPED_BITS),
    // A message within 2^56 either way keeps all products clear of subnormal numbers.
    MAX_MESSAGE_OCTAVES = 56,
    MAX_BELIEF_OCTAVES = 1800,
};

_Static_assert(MAX_BELIEF_OCTAVES + 2 * (MAX_MESSAGE_OCTAVES + 2) + (FLOAT_ONE >> 23) <
                   INT32_MAX / OCTAVE,
               "a belief, two messages and a float's bias fit an int32");

WS_INLINE vi32 within(vi32 x, int32_t middle, int32_t octaves) {
    return vi32_max(vi32_min(x, middle + octaves * OCTAVE + (vi32){0}),
                    middle - octaves * OCTAVE + (vi32){0});
}

WS_INLINE vi32 to_belief(vf32 ratio) {
    return ((vi32)ratio + ((1 << (DROPPED_BITS - 1)) - FLOAT_ONE)) >> DROPPED_BITS;
}

static int32_t belief_of_llr[2 * WS_LLR_MAX + 1];

static void fill_table(void) {
    const double db_per_step = 4.342944819032518 / WS_LLR_STEPS_PER_UNIT; // 10 / ln 10
    for (int llr = -WS_LLR_MAX; llr <= WS_LLR_MAX; llr++)
        belief_of_llr[WS_LLR_MAX + llr] =
            to_belief(vf32_splat((float)ws_from_db(db_per_step * llr)))[0];
}

static void load(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_LDPC_MAX_LANES]) {
    static ws_once_t once;
    ws_once(&once, fill_table);
    const size_t columns = lanes->matrix->columns;
    int32_t *beliefs = lanes->beliefs;
    for (size_t lane = 0; lane < LANES32; lane++) {
        const int8_t frame = frame_of_lane[lane];
        for (size_t column = 0; frame != WS_LDPC_NO_FRAME && column < columns; column++)
            beliefs[column * LANES32 + lane] =
                belief_of_llr[WS_LLR_MAX + llrs[column].frames[frame]];
    }
}

// What a row knows of one of its columns.
typedef struct {
    vf32 ratio;   // the belief without the row's last message, over 2^octaves
    vi32 octaves; // in a belief's format
    vi32 guess;   // the likelier bit, as the float 0 or 1
    vf32 error;   // the probability that the guess is wrong
    vf32 others;  // the probability that an odd number of the other guesses are wrong
} input_t;

_Static_assert(sizeof(input_t) * WS_LDPC_GROUP_ROWS <= WS_LDPC_SCRATCH_VECTORS * sizeof(vf32),
               "a group's inputs fit");

WS_INLINE void take_out_message(input_t *input, vi32 belief, vf32 message) {
    const vf32 mantissa = (vf32)((belief & (OCTAVE - 1)) << DROPPED_BITS | FLOAT_ONE);
    input->octaves = belief & -OCTAVE;
    input->ratio = mantissa / message;
}

WS_INLINE void read_input(input_t *input, vi32 belief, vf32 message) {
    take_out_message(input, belief, message);
    const vi32 whole = ((vi32)input->ratio >> DROPPED_BITS) + input->octaves;
    const vf32 ratio =
        (vf32)(within(whole, FLOAT_ONE >> DROPPED_BITS, MAX_MESSAGE_OCTAVES) << DROPPED_BITS);
    input->guess = (ratio < 1.0F) & FLOAT_ONE;
    input->error = vf32_min(ratio, vf32_splat(1)) / (1.0F + ratio);
}

// Returns the probability of an odd number of errors in two independent groups together, from that
// of each group.
WS_INLINE vf32 either(vf32 a, vf32 b) {
    return a * (1.0F - (b + b)) + b;
}

// Sets each input's `others`, by a forward and a backward pass. The rows are interleaved to hide
// latency, since each step depends on the one before it in its row.
WS_INLINE void exclude_each(size_t rows, size_t weight, input_t *inputs) {
    vf32 before[WS_LDPC_GROUP_ROWS], after[WS_LDPC_GROUP_ROWS];
    WS_UNROLL
    for (size_t row = 0; row < rows; row++) {
        before[row] = vf32_splat(1.0F / (float)((uint64_t)1 << MAX_MESSAGE_OCTAVES));
        after[row] = (vf32){0};
    }
    for (size_t i = 0; i < weight; i++) {
        WS_UNROLL
        for (size_t row = 0; row < rows; row++) {
            input_t *input = &inputs[row * weight + i];
            input->others = before[row];
            before[row] = either(before[row], input->error);
        }
    }
    for (size_t i = weight; i-- > 0;) {
        WS_UNROLL
        for (size_t row = 0; row < rows; row++) {
            input_t *input = &inputs[row * weight + i];
            input->others = either(input->others, after[row]);
            after[row] = either(after[row], input->error);
        }
    }
}

WS_INLINE void write_row(size_t weight, const input_t *inputs, const uint32_t *columns,
                         vi32 *beliefs, vf32 *messages) {
    vi32 parity = {0};
    for (size_t i = 0; i < weight; i++)
        parity ^= inputs[i].guess;
    for (size_t i = 0; i < weight; i++) {
        // (1 - p) / p if the others say 0, and p / (1 - p) if they say 1.
        const vi32 bit = parity ^ inputs[i].guess;
        const vf32 message =
            ((vf32)(bit ^ FLOAT_ONE) - inputs[i].others) / (inputs[i].others - (vf32)bit);
        const vi32 belief = to_belief(inputs[i].ratio * message) + inputs[i].octaves;
        beliefs[columns[i]] = within(belief, 0, MAX_BELIEF_OCTAVES);
        messages[i] = message;
    }
}

// Returns the message in the lanes that are kept, and a ratio of 1 in the others.
WS_INLINE vf32 old_message(vf32 message, vi32 kept) {
    return (vf32)(((vi32)message & kept) | (~kept & FLOAT_ONE));
}

WS_INLINE void update_rows(const ws_ldpc_lanes_t *lanes, size_t first_row, size_t rows, vi32 kept) {
    const size_t weight = ws_ldpc_row_weight(lanes->matrix, first_row);
    const uint32_t *columns = ws_ldpc_row(lanes->matrix, first_row);
    vi32 *beliefs = lanes->beliefs;
    const vi32 *sources = lanes->flooding ? lanes->flooding : beliefs;
    vf32 *messages = (vf32 *)lanes->messages + lanes->matrix->starts[first_row];
    input_t *inputs = lanes->scratch;
    for (size_t i = 0; i < rows * weight; i++)
        read_input(&inputs[i], sources[columns[i]], old_message(messages[i], kept));
    // The new messages go into beliefs that have moved on from the copy which flooding reads.
    for (size_t i = 0; lanes->flooding && i < rows * weight; i++)
        take_out_message(&inputs[i], beliefs[columns[i]], old_message(messages[i], kept));
    exclude_each(rows, weight, inputs);
    for (size_t i = 0; i < rows * weight; i += weight)
        write_row(weight, inputs + i, columns + i, beliefs, messages + i);
}

static void iterate(const ws_ldpc_lanes_t *lanes, uint32_t *decisions) {
    vi32 kept = {0};
    for (size_t lane = 0; lane < LANES32; lane++)
        kept[lane] = lanes->fresh >> lane & 1 ? 0 : -1;
    if (lanes->flooding)
        memcpy(lanes->flooding, lanes->beliefs, lanes->matrix->columns * sizeof(vi32));
    for (size_t row = 0; row < lanes->matrix->rows;) {
        if (lanes->tables->starts_group[row]) {
            update_rows(lanes, row, WS_LDPC_GROUP_ROWS, kept);
            row += WS_LDPC_GROUP_ROWS;
        } else {
            update_rows(lanes, row++, 1, kept);
        }
    }
    const vu32 *beliefs = lanes->beliefs;
    for (size_t column = 0, columns = lanes->matrix->columns; column < columns; column++)
        decisions[column] = vu32_sign_bits(beliefs[column]);
}

WS_DEFINE_KERNELS(ws_sum_product_kernels) = {.lanes = LANES32,
                                             .vector_bytes = sizeof(vf32),
                                             .flooding_vectors = 1,
                                             .load = load,
                                             .iterate = iterate};
