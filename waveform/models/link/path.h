// What a link's two chains share: the modem and the channel, and the cells of the tally.
#pragma once

#include "waveform/dsp/flat_channel.h"
#include "waveform/dsp/modem.h"
#include "waveform/model.h"

enum {
    // Without a code.
    WS_LINK_SYMBOLS = WS_STANDARD_CELLS,
    WS_LINK_SYMBOL_ERRORS,
    // With an LDPC code. A decoding is one attempt at one code block.
    WS_LINK_DECODINGS,
    WS_LINK_ITERATIONS,
    WS_LINK_TRANSMISSIONS,
    WS_LINK_FIRST_ERRORS,
};

typedef struct {
    ws_modulation_t modulation;
    ws_flat_channel_t channel;
    float noise_power;
} ws_link_path_t;

typedef struct {
    ws_stream_t fading, noise;
} ws_link_draws_t;

static inline void ws_link_draws_open(ws_link_draws_t *draws, const ws_xoshiro_t *entry) {
    ws_stream_open(&draws->fading, entry, WS_STREAM_FADING);
    ws_stream_open(&draws->noise, entry, WS_STREAM_NOISE);
}

// From the bits of at most WS_SYMBOL_ROWS symbols to what is received.
static inline void ws_link_path_send(const ws_link_path_t *path, ws_link_draws_t *draws,
                                     const uint32_t *bits, size_t rows, ws_symbols_t *symbols) {
    ws_modulate(path->modulation, bits, rows, symbols);
    ws_flat_channel_apply(&path->channel, &draws->fading, &draws->noise, symbols);
}
