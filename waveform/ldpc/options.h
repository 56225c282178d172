// All the choices of an LDPC decoder, of which ws_ldpc_decoder_new offers only the first two.
#pragma once

#include "waveform/ldpc/decoder.h"

enum { WS_LDPC_MAX_WORD_BITS = 16, WS_LDPC_MAX_FRACTION_BITS = 10 };

// Normalised or offset min-sum in fixed point, as hardware has it. docs/ldpc.md defines the
// arithmetic. A word has a sign among its bits, and counts steps of 2^-fraction_bits of an LLR.
typedef struct {
    unsigned message_bits;   // of soft bits and messages, from 2
    unsigned posterior_bits; // from message_bits to WS_LDPC_MAX_WORD_BITS
    unsigned fraction_bits;  // up to WS_LDPC_MAX_FRACTION_BITS
    double factor;           // up to 1; a row multiplies its least magnitude by it,
    double offset_llr;       // and then subtracts this, which is less than the greatest message
} ws_hardware_min_sum_t;

// Members that are left at zero give the default decoder.
typedef struct {
    ws_ldpc_rule_t rule;
    uint16_t max_iterations;
    bool is_flooding; // all rows of an iteration read the beliefs that the one before has left
    // Sum-product decodes a frame anew if it stays in a trapping set of the corrected min-sum.
    bool retries_trapped_frames;
    ws_hardware_min_sum_t hardware; // takes the place of `rule`, unless its message_bits are 0
} ws_ldpc_options_t;

// Returns whether the options choose normalised or offset min-sum.
static inline bool ws_ldpc_is_hardware(const ws_ldpc_options_t *options) {
    return options->hardware.message_bits > 0;
}

// Returns whether the options choose the corrected min-sum with the layered schedule.
static inline bool ws_ldpc_is_default(const ws_ldpc_options_t *options) {
    return options->rule == WS_LDPC_MIN_SUM && !options->is_flooding &&
           !ws_ldpc_is_hardware(options);
}

// Returns the greatest magnitude in a word of so many bits. The range is symmetric.
static inline int16_t ws_ldpc_word_limit(unsigned bits) {
    return (int16_t)((1 << (bits - 1)) - 1);
}

// Returns the offset as the nearest whole number of steps. Halves round up.
int32_t ws_hardware_min_sum_offset_steps(const ws_hardware_min_sum_t *hardware);

// Creates a decoder as ws_ldpc_decoder_new does, with any options.
ws_ldpc_decoder_t *ws_ldpc_decoder_with_options(const ws_ldpc_matrix_t *matrix,
                                                size_t output_columns,
                                                const ws_ldpc_options_t *options);
