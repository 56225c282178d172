// All that lies between the bits that model `link` sends and those that it receives: the mapper,
// the amplifier, phase noise, fading, noise and the demapper, or else a binary channel.
#pragma once

#include "common/params.h"
#include "waveform/dsp/batch.h"

typedef struct {
    ws_stream_t fading, noise, phase;
} ws_link_draws_t;

typedef struct ws_link_channel ws_link_channel_t;

// Creates the channel of resolved settings, for one thread.
ws_link_channel_t *ws_link_channel_new(const ws_params_t *params);

// Frees the channel.
void ws_link_channel_destroy(ws_link_channel_t *channel);

// Opens those streams of an entry that the channel draws from.
void ws_link_channel_open(const ws_link_channel_t *channel, const ws_xoshiro_t *entry,
                          ws_link_draws_t *draws);

// Starts a transmission of a batch, which takes these draws and begins with a new fade.
void ws_link_channel_start(ws_link_channel_t *channel, ws_link_draws_t *draws);

// Sends the bits of the next `rows` symbols, at most WS_SYMBOL_ROWS, and writes their soft bits.
void ws_link_channel_demap(ws_link_channel_t *channel, const uint32_t *bits, size_t rows,
                           ws_llr_row_t *llrs);

// Does the same, but writes hard decisions.
void ws_link_channel_decide(ws_link_channel_t *channel, const uint32_t *bits, size_t rows,
                            uint32_t *decided);
