// Min-sum in 8 bits, with a correction that brings it close to sum-product. For kernel sources.
//
// A row sends only two magnitudes. Its least reliable input gets the combination of all the other
// inputs. Every other input gets that value combined with the least reliable one.
#pragma once

#include "common/simd/signed_bytes.h"

enum {
    LANES = sizeof(vi8),
    STEPS_PER_UNIT = 8,
    // The change from one message to the next must fit in a byte.
    MAX_MESSAGE = 63,
    // Two equal inputs combine to ln 2 less than either. In `joined`, 5 steps fit the exact curve
    // best.
    CORRECTION = 5,
    // Heavier rows lie on many short cycles, so their messages are reduced by an eighth. At rate
    // 5/6 and a low FER, that avoids a third of the frame errors.
    MAX_UNDAMPED_WEIGHT = 10,
    // A frame is saturated if all but an eighth of its beliefs are this strong.
    STRONG_BELIEF = 48,
};

// Combines two magnitudes. The exact rule subtracts about ln(1 + exp(-|a - b|)) from the lesser;
// this subtracts the linear approximation max(0, correction - |a - b| / 4).
WS_INLINE vsize8 joined(vsize8 a, vsize8 b, vsize8 correction) {
    const vsize8 lesser = vsize8_min(a, b);
    const vsize8 quarter_way = vsize8_mean(vsize8_mean(a, b), lesser);
    return vsize8_min(lesser, vsize8_subtract_saturating(quarter_way, correction));
}

WS_INLINE vi8 to_message(vsize8 size, size_t weight, vi8 signs) {
    size = vsize8_min(size, MAX_MESSAGE + (vsize8){0});
    return vi8_flip((vi8)(weight > MAX_UNDAMPED_WEIGHT ? size - (size >> 3) : size), signs);
}

// What a row has gathered from the inputs that it has read.
typedef struct {
    vsize8 least, rest; // the least magnitude, and the combination of all the others
    vi8 signs;
} summary_t;

// What a row sends to a positive input, which depends on whether its magnitude is the least.
typedef struct {
    vsize8 least;
    vi8 to_least, to_others;
} reply_t;

// Adds a row's input number `i` to its summary.
WS_INLINE void gather_input(summary_t *summary, size_t i, vi8 input, vsize8 correction) {
    const vsize8 size = vi8_abs(input), larger = vsize8_max(summary->least, size);
    summary->signs ^= input;
    if (i > 0)
        summary->rest = i == 1 ? larger : joined(summary->rest, larger, correction);
    summary->least = i == 0 ? size : vsize8_min(summary->least, size);
}

WS_INLINE reply_t reply_to(summary_t summary, size_t weight, vsize8 correction) {
    // The linear correction would reduce weak inputs to zero, whereas the exact rule keeps about
    // half.
    const vsize8 half = vsize8_mean(vsize8_min(summary.least, summary.rest), (vsize8){0});
    const vsize8 all = vsize8_max(joined(summary.least, summary.rest, correction), half);
    return (reply_t){summary.least, to_message(summary.rest, weight, summary.signs),
                     to_message(all, weight, summary.signs)};
}

// Returns what a row sends to this input.
WS_INLINE vi8 message_to(vi8 input, reply_t reply) {
    return vi8_flip(vi8_where_equal(vi8_abs(input), reply.least, reply.to_least, reply.to_others),
                    input);
}
