// A puncturing pattern: which of a convolutional code's output bits are sent. It may have a longer
// period than the pattern inside ws_conv_code_t.
#pragma once

#include "waveform/fec/conv_code.h"

enum {
    WS_MAX_PUNCTURING_PERIOD = 1024,
    WS_PUNCTURING_TEXT_BYTES = WS_CONV_MAX_OUTPUTS * (WS_MAX_PUNCTURING_PERIOD + 1),
};

// Bit i of sent[t] says that output i is sent at steps t, t + period, and so on. A step may send
// nothing. The entries beyond the period are 0.
typedef struct {
    unsigned period;
    uint8_t sent[WS_MAX_PUNCTURING_PERIOD];
} ws_puncturing_t;

// Returns the pattern that the code itself holds.
ws_puncturing_t ws_puncturing_of(const ws_conv_code_t *code);

// Returns how many coded bits are sent for `steps` input bits.
size_t ws_puncturing_sent_bits(const ws_puncturing_t *puncturing, size_t steps);

// Reads a pattern such as "110/101" or "1 1 0; 1 0 1". Returns false unless the text has a row for
// each output, all of one length.
bool ws_puncturing_parse(ws_puncturing_t *puncturing, unsigned outputs, const char *text);

// Writes the rows as "110/101", which takes outputs * (period + 1) bytes.
void ws_puncturing_format(const ws_puncturing_t *puncturing, unsigned outputs, char *text);
