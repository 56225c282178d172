// The distance spectrum of a convolutional code: how many error events there are at each distance.
// An error event is a path that leaves state zero, and ends when it first returns there.
#pragma once

#include "common/error.h"
#include "waveform/fec/puncturing.h"

enum { WS_SPECTRUM_DISTANCES = 80, WS_SPECTRUM_DOUBLES = 32 };

typedef struct {
    ws_conv_code_t code;
    ws_puncturing_t puncturing; // takes the place of the code's own pattern
    size_t steps;               // at which an event can start: the input bits, without a tail
    bool is_tail_biting;
} ws_conv_frame_t;

typedef struct {
    double paths, wrong_bits; // the latter is the sum of the paths' input weights
} ws_spectrum_term_t;

// terms[d][j] holds the events that differ from the right path in d symbols, and in both bits of j
// of those. Events with more than the greatest j count as if they had that many.
typedef struct {
    ws_spectrum_term_t terms[WS_SPECTRUM_DISTANCES][WS_SPECTRUM_DOUBLES];
} ws_conv_spectrum_t;

// Counts the events that start at any of the frame's steps, if each symbol carries 1 or 2 adjacent
// coded bits. A frame of one puncturing period gives the spectrum that tables list. A tail-biting
// frame adds its light codewords that never reach state zero. The terms end before they overflow.
// Fails for a catastrophic code, and for a very long pattern with symbols of 2 bits.
bool ws_conv_spectrum(ws_conv_spectrum_t *spectrum, const ws_conv_frame_t *frame,
                      unsigned symbol_bits, ws_error_t *error);

// Returns the least distance that has an event.
unsigned ws_spectrum_least_distance(const ws_conv_spectrum_t *spectrum);
