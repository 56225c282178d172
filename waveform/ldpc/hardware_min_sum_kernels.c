// Normalised and offset min-sum with any word length up to 16 bits, and a frame in each lane.
// docs/ldpc.md promises every rounding and saturation here.
#include "common/simd/fixed_point.h"
#include "waveform/ldpc/decoder_kernels.h"

// ws_ldpc_words_t in every lane.
typedef struct {
    vi16 max_message, max_belief, offset;
    vsize16 factor;
} words_t;

WS_INLINE words_t words_of(const ws_ldpc_lanes_t *lanes) {
    const vi16 zero = {0};
    return (words_t){lanes->words.max_message + zero, lanes->words.max_belief + zero,
                     lanes->words.offset + zero, lanes->words.factor + (vsize16)zero};
}

// Returns -1 in the lanes of the set, and 0 in the others.
WS_INLINE vi16 mask_of(uint64_t set) {
    vi16 mask = {0};
    for (size_t lane = 0; lane < LANES16; lane++)
        mask[lane] = set >> lane & 1 ? -1 : 0;
    return mask;
}

// Which frame of a row each lane takes.
typedef struct {
#if WS_HAS_VI8_PICK
    vi8 bytes[2]; // its bytes in the first and in the second half of the row, or -1
#else
    uint8_t frames[LANES16];
#endif
    vi16 kept; // -1 in the lanes that take none
} choice_t;

WS_INLINE choice_t choice_of(const int8_t frame_of_lane[WS_LDPC_MAX_LANES]) {
    choice_t choice = {0};
    for (size_t lane = 0; lane < LANES16; lane++) {
        const bool is_kept = frame_of_lane[lane] == WS_LDPC_NO_FRAME;
        const size_t frame = is_kept ? 0 : (uint8_t)frame_of_lane[lane];
        choice.kept[lane] = is_kept ? -1 : 0;
#if WS_HAS_VI8_PICK
        for (size_t byte = 0; byte < 2; byte++) {
            choice.bytes[frame / 16][2 * lane + byte] = (int8_t)(frame % 16 * 2 + byte);
            choice.bytes[1 - frame / 16][2 * lane + byte] = -1;
        }
#else
        choice.frames[lane] = (uint8_t)frame;
#endif
    }
    return choice;
}

WS_INLINE vi16 chosen(const ws_llr_row_t *row, const choice_t *choice) {
#if WS_HAS_VI8_PICK
    return (vi16)(vi8_pick((const int8_t *)row->frames, choice->bytes[0]) |
                  vi8_pick((const int8_t *)(row->frames + 16), choice->bytes[1]));
#else
    vi16 llrs = {0};
    WS_UNROLL
    for (size_t lane = 0; lane < LANES16; lane++)
        llrs[lane] = row->frames[choice->frames[lane]];
    return llrs;
#endif
}

static void load(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_LDPC_MAX_LANES]) {
    // A soft bit is shifted up to this many fraction bits, and scaled down from there.
    enum { UP = 6, FINEST_BITS = 4 + UP };
    _Static_assert(WS_LLR_STEPS_PER_UNIT == 1 << 4 && WS_LLR_MAX << UP <= INT16_MAX, "it fits");
    const vsize16 scale =
        (uint16_t)(1U << (WS_LDPC_FACTOR_BITS - FINEST_BITS + lanes->words.fraction_bits)) +
        (vsize16){0};
    const vi16 max_message = words_of(lanes).max_message;
    const choice_t choice = choice_of(frame_of_lane);
    vi16 *beliefs = lanes->beliefs;
    for (size_t column = 0, columns = lanes->matrix->columns; column < columns; column++) {
        const vi16 llr = chosen(&llrs[column], &choice);
        const vi16 size = vi16_scaled_size(vi16_magnitude(llr) << UP, scale);
        const vi16 word = vi16_times_sign(vi16_at_most(size, max_message), llr);
        beliefs[column] = (beliefs[column] & choice.kept) | (word & ~choice.kept);
    }
}

// What is the same for all rows of an iteration.
typedef struct {
    words_t words;
    vi16 kept; // -1 in the lanes whose old messages count
    vi16 *beliefs, *inputs;
    vi16 *sums;       // of the soft bits and the new messages, with flooding
    bool is_flooding; // known at compile time
} iteration_t;

WS_INLINE vi16 *vector_at(vi16 *vectors, uint32_t scaled_column) {
    return (vi16 *)((char *)vectors + scaled_column * (sizeof(vi16) / WS_LDPC_COLUMN_SCALE));
}

WS_INLINE vi16 reduced(vi16 size, words_t words) {
    return vi16_at_least(vi16_scaled_size(size, words.factor) - words.offset, (vi16){0});
}

WS_INLINE void update_row(iteration_t iteration, const uint32_t *scaled_columns, vi16 *messages,
                          size_t weight) {
    const words_t words = iteration.words;
    // Starting from the greatest message clips the inputs to a message's length.
    vi16 least = words.max_message, second = words.max_message, signs = {0};
    for (size_t i = 0; i < weight; i++) {
        __builtin_prefetch(messages + i + WS_LDPC_PREFETCH_VECTORS);
        const vi16 input =
            vi16_within(vi16_clipped_difference(*vector_at(iteration.beliefs, scaled_columns[i]),
                                                messages[i] & iteration.kept),
                        words.max_belief);
        const vi16 size = vi16_magnitude(input);
        second = vi16_at_most(second, vi16_at_least(size, least));
        least = vi16_at_most(least, size);
        signs ^= input;
        iteration.inputs[i] = input;
    }
    const vi16 to_others = vi16_times_sign(reduced(least, words), signs);
    const vi16 change_to_least = vi16_times_sign(reduced(second, words), signs) ^ to_others;
    for (size_t i = 0; i < weight; i++) {
        const vi16 input = iteration.inputs[i];
        const vi16 message = vi16_times_sign(
            to_others ^ (change_to_least & (vi16_magnitude(input) == least)), input);
        messages[i] = message;
        if (iteration.is_flooding) {
            vi16 *sum = vector_at(iteration.sums, scaled_columns[i]);
            *sum = vi16_clipped_sum(*sum, message);
        } else {
            *vector_at(iteration.beliefs, scaled_columns[i]) =
                vi16_within(vi16_clipped_sum(input, message), words.max_belief);
        }
    }
}

WS_INLINE void update_rows(const ws_ldpc_lanes_t *lanes, bool is_flooding) {
    const iteration_t iteration = {.words = words_of(lanes),
                                   .kept = mask_of(~lanes->fresh),
                                   .beliefs = lanes->beliefs,
                                   .inputs = lanes->scratch,
                                   .sums = lanes->flooding,
                                   .is_flooding = is_flooding};
    const uint32_t *scaled_columns = lanes->tables->scaled_columns, *starts = lanes->matrix->starts;
    vi16 *messages = lanes->messages;
    for (size_t row = 0, rows = lanes->matrix->rows; row < rows; row++)
        update_row(iteration, scaled_columns + starts[row], messages + starts[row],
                   starts[row + 1] - starts[row]);
}

// A saturated belief has lost its soft bit, so flooding keeps those in an array after the sums.
static void flood(const ws_ldpc_lanes_t *lanes) {
    const size_t columns = lanes->matrix->columns;
    const vi16 fresh = mask_of(lanes->fresh), max_belief = words_of(lanes).max_belief;
    vi16 *beliefs = lanes->beliefs, *sums = lanes->flooding, *soft_bits = sums + columns;
    for (size_t column = 0; column < columns; column++)
        sums[column] = soft_bits[column] = (beliefs[column] & fresh) | (soft_bits[column] & ~fresh);
    update_rows(lanes, true);
    for (size_t column = 0; column < columns; column++)
        beliefs[column] = vi16_within(sums[column], max_belief);
}

static void iterate(const ws_ldpc_lanes_t *lanes, uint32_t *decisions) {
    if (lanes->flooding)
        flood(lanes);
    else
        update_rows(lanes, false);
    const vi16 *beliefs = lanes->beliefs;
    for (size_t column = 0, columns = lanes->matrix->columns; column < columns; column++)
        decisions[column] = (uint32_t)vi8_sign_bits(vi8_narrow(beliefs[column], (vi16){0}));
}

WS_DEFINE_KERNELS(ws_hardware_min_sum_kernels) = {.lanes = LANES16,
                                                  .vector_bytes = sizeof(vi16),
                                                  .flooding_vectors = 2,
                                                  .load = load,
                                                  .iterate = iterate};
