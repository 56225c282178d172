// The binary symmetric channel (BSC) and the binary erasure channel (BEC). Each bit is hit on its
// own, with exactly the probability that is given, however small.
#pragma once

#include "waveform/dsp/batch.h"

#include <stdbool.h>

typedef struct {
    bool erases; // a bit that is hit; otherwise it is flipped
    bool hits_all;
    // The probability's binary digits after the point: so many zeros, then these from the top.
    size_t leading_zeros;
    uint64_t digits;
    int16_t soft_bit; // of a 0 that is received
} ws_binary_channel_t;

// Returns a channel that flips each bit with a probability from 0 to 1/2. Its soft bits are the
// true LLR, but at least one step while that is above 0.
ws_binary_channel_t ws_binary_symmetric_channel(double crossover);

// Returns a channel that erases each bit with a probability from 0 to 1. Its soft bits are 0 or
// WS_LLR_MAX, of either sign.
ws_binary_channel_t ws_binary_erasure_channel(double erasure);

// Sends `count` words of bits, and writes a row of soft bits for each.
void ws_binary_channel_send(const ws_binary_channel_t *channel, ws_stream_t *noise,
                            const uint32_t *bits, size_t count, ws_llr_row_t *llrs);

// Does the same, but writes hard decisions. An erased bit is guessed to be 0.
void ws_binary_channel_decide(const ws_binary_channel_t *channel, ws_stream_t *noise,
                              const uint32_t *bits, size_t count, uint32_t *decided);
