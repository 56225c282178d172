// The description of a feed-forward convolutional code of rate 1/2 or 1/3, and of its puncturing. A
// step is one input bit. conv.h has the encoder and decoder.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WS_CONV_MAX_OUTPUTS = 3, WS_CONV_MAX_MEMORY = 8, WS_CONV_MAX_PERIOD = 16 };

typedef struct {
    unsigned outputs;
    // One polynomial for each output, such as 0133. The top bit of the longest multiplies the
    // newest input, as in MATLAB's poly2trellis.
    unsigned generators[WS_CONV_MAX_OUTPUTS];
    // The puncturing pattern: bit i of sent[t] says that output i is sent at steps t, t + period,
    // and so on.
    unsigned period;
    uint8_t sent[WS_CONV_MAX_PERIOD];
} ws_conv_code_t;

// Returns the unpunctured code of these generators, one for each output.
ws_conv_code_t ws_conv_code(const unsigned *generators, unsigned outputs);

// Returns the code's memory: its constraint length minus one, which is also the length of the tail.
unsigned ws_conv_memory(const ws_conv_code_t *code);

// Returns the encoder's outputs, the first in bit 0, for a shift register whose top bit is the
// newest input.
unsigned ws_conv_label(const ws_conv_code_t *code, unsigned shift_register);

// Returns how many coded bits are sent for `steps` input bits, after puncturing.
size_t ws_conv_sent_bits(const ws_conv_code_t *code, size_t steps);

// The first term of the union bound on the BER. Both members are 0 for a catastrophic code, in
// which a few channel errors can cause any number of decoding errors.
typedef struct {
    unsigned free;       // the free distance
    uint64_t wrong_bits; // summed over the paths at that distance that start in one period
} ws_conv_distance_t;

// Returns the free distance of the punctured code, and the information bit errors at that distance.
ws_conv_distance_t ws_conv_distance(const ws_conv_code_t *code);

// Punctures a code of two outputs to the rate period / (period + 1), for a period of 2 to 8. It
// picks the pattern with the greatest free distance, and among those the one with the fewest wrong
// bits.
void ws_conv_puncture(ws_conv_code_t *code, unsigned period);

// The room that a pattern needs as text, which has one row for each generator: "110/101".
enum { WS_CONV_PATTERN_BYTES = WS_CONV_MAX_OUTPUTS * (WS_CONV_MAX_PERIOD + 1) };

// Sets the code's puncturing from text. Returns false unless there is a row for each output,
// the rows have one length of at most WS_CONV_MAX_PERIOD, and every step sends a bit.
bool ws_conv_parse_pattern(ws_conv_code_t *code, const char *text);

// Writes the code's puncturing pattern as text.
void ws_conv_format_pattern(const ws_conv_code_t *code, char text[WS_CONV_PATTERN_BYTES]);
