// Polar codes of any length: which bits of the mother code are sent, and which inputs carry the
// message.
#pragma once

#include "waveform/fec/polar/code.h"

// How the inputs are ranked.
typedef enum {
    WS_POLAR_NR, // by the sequence of TS 38.212, up to its length
    WS_POLAR_GA, // by the Gaussian approximation
    WS_POLAR_RM, // by the weight of their rows, as in a Reed-Muller code, and then by position
} ws_polar_construction_t;

// The first bits are punctured, or the last are shortened. With WS_POLAR_NR they are counted in the
// order of its circular buffer.
typedef enum {
    WS_POLAR_SHORTEN, // the ranking is that of the mother code
    WS_POLAR_PUNCTURE,
    WS_POLAR_SHORTEN_ADAPTED, // the Gaussian approximation knows of the shortened bits
} ws_polar_rate_matching_t;

typedef struct {
    size_t message_bits, sent_bits; // the first is at most the second
    ws_polar_construction_t construction;
    ws_polar_rate_matching_t rate_matching;
    double mean_llr; // of a bit that is sent, for WS_POLAR_GA
} ws_polar_design_t;

// Creates the code from the shortest mother code that will do. It sends its bits in rising order,
// is not systematic, and has no CRC yet.
ws_polar_code_t *ws_polar_construct(const ws_polar_design_t *design);

// Returns the bit of the codeword that is at this place in the circular buffer of TS 38.212, clause
// 5.4.1.1. A code that is too short for its sub-blocks keeps its order.
uint32_t ws_polar_buffer_bit(size_t length, size_t place);

// Marks the shortened inputs of a code whose roles are all frozen. Returns the inputs that can
// carry a bit, from the most reliable to the least. Release them with free().
uint32_t *ws_polar_rank_inputs(const ws_polar_design_t *design, ws_polar_code_t *code);

// Returns the choice of TS 38.212, which punctures up to a rate of 7/16.
static inline ws_polar_rate_matching_t ws_polar_nr_rate_matching(size_t message_bits,
                                                                 size_t sent_bits) {
    return 16 * message_bits <= 7 * sent_bits ? WS_POLAR_PUNCTURE : WS_POLAR_SHORTEN;
}
