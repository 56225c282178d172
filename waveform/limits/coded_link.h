// What the limits of theory need to know of a link. A model fills it in; see `describe_link` in
// waveform/model.h.
#pragma once

#include "waveform/dsp/constellation.h"
#include "waveform/fec/conv_spectrum.h"

// The x of a limit is an SNR in dB on the first, and the probability of a crossover or of an
// erasure on the others.
typedef enum { WS_GAUSSIAN_CHANNEL, WS_SYMMETRIC_CHANNEL, WS_ERASURE_CHANNEL } ws_limit_channel_t;

enum { WS_LINK_NAME_BYTES = 80 };

typedef struct ws_coded_link {
    ws_limit_channel_t channel;
    // Of the Gaussian channel only.
    ws_constellation_t *constellation; // the caller destroys it
    double k_factor;   // of fading that is drawn for each symbol and known; infinite without fading
    bool is_x_per_bit; // x is Eb/N0, and not Es/N0

    size_t info_bits, coded_bits; // of a frame's first transmission
    bool has_harq;

    // How many convolutional codewords make a frame; 0 for another code, or another decoder than
    // Viterbi's.
    size_t conv_blocks;
    ws_conv_frame_t conv;
    bool has_random_interleaver;

    // For a legend.
    char code_name[WS_LINK_NAME_BYTES], modulation_name[WS_LINK_NAME_BYTES];
    char channel_name[WS_LINK_NAME_BYTES];
} ws_coded_link_t;

// Returns the coded bits in a symbol, which is 1 on a binary channel.
static inline size_t ws_link_symbol_bits(const ws_coded_link_t *link) {
    return link->constellation ? ws_constellation_bits(link->constellation) : 1;
}

// Returns the symbols that a frame's energy is counted for, which leaves out any padding.
static inline double ws_link_symbols(const ws_coded_link_t *link) {
    return (double)link->coded_bits / (double)ws_link_symbol_bits(link);
}
