// Min-sum in 8 bits, with a correction that brings it close to sum-product.
//
// A row sends only two magnitudes. Its least reliable input gets the combination of all the other
// inputs. Every other input gets that value combined with the least reliable one.
#include "common/simd/signed_bytes.h"
#include "waveform/ldpc/decoder_kernels.h"

enum {
    STEPS_PER_UNIT = 8,
    // The change from one message to the next must fit in a byte.
    MAX_MESSAGE = 63,
    // Two equal inputs combine to ln 2 less than either. In `joined`, 5 steps fit the exact curve
    // best.
    CORRECTION = 5,
    // Heavier rows lie on many short cycles, so their messages are reduced by an eighth. At rate
    // 5/6 and a low FER, that avoids a third of the frame errors.
    MAX_UNDAMPED_WEIGHT = 10,
};

WS_INLINE vi16_half to_steps(const int16_t *llrs) {
    _Static_assert(WS_LLR_STEPS_PER_UNIT == 2 * STEPS_PER_UNIT, "steps are halved");
    // Halves round away from zero, which favours neither bit.
    const vi16_half fine = vi16_half_load(llrs);
    return (fine + (fine >> 15) + 1) >> 1;
}

static void convert(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs) {
    int8_t *converted = lanes->converted;
    const size_t columns = lanes->matrix->columns;
    for (size_t column = 0; column < columns; column++)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES8) {
            const int16_t *from = llrs[column].frames + frame;
            vi8_store(converted + column * WS_BATCH + frame,
                      vi8_narrow(to_steps(from), to_steps(from + LANES8 / 2)));
        }
}

static void load(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_BATCH]) {
    (void)llrs;
    const int8_t *converted = lanes->converted;
    const size_t columns = lanes->matrix->columns;
#if WS_HAS_VI8_PICK
    vi8 *beliefs = lanes->beliefs;
    const vi8 frames = vi8_load(frame_of_lane), kept = frames < 0;
    for (size_t column = 0; column < columns; column++)
        beliefs[column] =
            (beliefs[column] & kept) | vi8_pick(converted + column * WS_BATCH, frames);
#else
    int8_t *beliefs = lanes->beliefs;
    for (size_t lane = 0; lane < LANES8; lane++) {
        const int8_t frame = frame_of_lane[lane];
        for (size_t column = 0; frame != WS_LDPC_NO_FRAME && column < columns; column++)
            beliefs[column * LANES8 + lane] = converted[column * WS_BATCH + (size_t)frame];
    }
#endif
}

// Combines two magnitudes. The exact rule subtracts about ln(1 + exp(-|a - b|)) from the lesser;
// this subtracts the linear approximation max(0, correction - |a - b| / 4).
WS_INLINE vu8 joined(vu8 a, vu8 b, vu8 correction) {
    const vu8 lesser = vu8_min(a, b);
    const vu8 quarter_way = vu8_mean(vu8_mean(a, b), lesser);
    return vu8_min(lesser, vu8_subtract_saturating(quarter_way, correction));
}

WS_INLINE vi8 to_message(vu8 size, size_t weight, vi8 signs) {
    size = vu8_min(size, MAX_MESSAGE + (vu8){0});
    return vi8_flip((vi8)(weight > MAX_UNDAMPED_WEIGHT ? size - (size >> 3) : size), signs);
}

WS_INLINE void update_row(size_t weight, const uint32_t *columns, vi8 *beliefs, vi8 *messages,
                          vi8 *scratch, vi8 kept, vu8 correction) {
    vi8 *inputs = scratch, *olds = inputs + weight, signs = {0};
    vu8 least = ~(vu8){0}, rest = least;
    WS_UNROLL
    for (size_t i = 0; i < weight; i++) {
        olds[i] = messages[i] & kept;
        inputs[i] = vi8_subtract_saturating(beliefs[columns[i]], olds[i]);
        const vu8 size = vi8_abs(inputs[i]);
        signs ^= inputs[i];
        if (i > 0)
            rest = i == 1 ? vu8_max(least, size) : joined(rest, vu8_max(least, size), correction);
        least = i == 0 ? size : vu8_min(least, size);
    }
    // The linear correction would reduce weak inputs to zero, whereas the exact rule keeps about
    // half.
    const vu8 half = vu8_mean(vu8_min(least, rest), (vu8){0});
    const vi8 to_others = to_message(vu8_max(joined(least, rest, correction), half), weight, signs);
    const vi8 difference = to_others ^ to_message(rest, weight, signs);
    WS_UNROLL
    for (size_t i = 0; i < weight; i++) {
        const vi8 is_least = (vi8)(vi8_abs(inputs[i]) == least);
        const vi8 message = vi8_flip(to_others ^ (difference & is_least), inputs[i]);
        const vi8 before = beliefs[columns[i]];
        const vi8 after = vi8_add_saturating(before, message - olds[i]);
        beliefs[columns[i]] = after;
        // The stored message is only as much as the belief took in before it saturated, so a belief
        // stays the exact sum of its soft bit and its messages. Otherwise later iterations would
        // subtract more than was added, which weakens good beliefs and causes an error floor.
        messages[i] = olds[i] + (after - before);
    }
}

WS_INLINE vi8 mask_of(uint32_t chosen) {
    vi8 mask;
    for (size_t lane = 0; lane < LANES8; lane++)
        mask[lane] = (int8_t)(chosen >> lane & 1 ? -1 : 0);
    return mask;
}

static void iterate(const ws_ldpc_lanes_t *lanes, uint32_t fresh, uint32_t *decisions) {
    const ws_ldpc_matrix_t matrix = *lanes->matrix;
    vi8 *beliefs = lanes->beliefs, *messages = lanes->messages;
    const vi8 kept = mask_of(~fresh);
    const vu8 correction = CORRECTION - ((vu8)mask_of(lanes->halved) & (uint8_t)(CORRECTION / 2));
    for (size_t row = 0; row < matrix.rows; row++) {
        vi8 local[2 * WS_LDPC_MAX_CONSTANT_WEIGHT]; // the compiler can keep these in registers
        WS_WITH_CONSTANT_WEIGHT(
            ws_ldpc_row_weight(&matrix, row), weight,
            update_row(weight, ws_ldpc_row(&matrix, row), beliefs, messages + matrix.starts[row],
                       weight <= WS_LDPC_MAX_CONSTANT_WEIGHT ? local : lanes->scratch, kept,
                       correction))
    }
    for (size_t column = 0; column < matrix.columns; column++)
        decisions[column] = vi8_sign_bits(beliefs[column]);
}

static uint32_t saturated(const ws_ldpc_lanes_t *lanes) {
    enum { STRONG_BELIEF = 48, FEW = WS_LDPC_SAMPLE_COLUMNS / 8 };
    const vi8 *beliefs = lanes->beliefs;
    vi8 weak_count = {0};
    for (size_t i = 0; i < WS_LDPC_SAMPLE_COLUMNS; i++)
        weak_count -=
            (vi8)(vi8_abs(beliefs[lanes->tables->sample_columns[i]]) < STRONG_BELIEF + (vu8){0});
    return vi8_sign_bits(weak_count < FEW + (vi8){0});
}

static void halve_values(vi8 *values, size_t count, vi8 chosen) {
    for (size_t i = 0; i < count; i++) {
        const vu8 size = vi8_abs(values[i]);
        values[i] = vi8_flip((vi8)vu8_mean(size, size & (vu8)~chosen), values[i]);
    }
}

static void halve(const ws_ldpc_lanes_t *lanes, uint32_t chosen) {
    halve_values(lanes->beliefs, lanes->matrix->columns, mask_of(chosen));
    halve_values(lanes->messages, ws_ldpc_matrix_ones(lanes->matrix), mask_of(chosen));
}

WS_DEFINE_KERNELS(ws_min_sum_kernels) = {LANES8,  sizeof(vi8), convert, load,
                                         iterate, saturated,   halve};
