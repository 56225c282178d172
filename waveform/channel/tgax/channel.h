// Random realisations of a TGax channel for a batch of packets, and their frequency response.
#pragma once

#include "waveform/channel/tgax/profile.h"

typedef struct ws_tgax_channel ws_tgax_channel_t;

// Creates a channel whose response is wanted at pairs of frequencies, offsets_hz[p] below and above
// a centre. The two of a pair share their multiplications. Where the centre lies changes no
// statistic, since every delayed tap has a random phase.
ws_tgax_channel_t *ws_tgax_channel_new(const ws_tgax_link_t *link, const double *offsets_hz,
                                       size_t pair_count);

// Frees the channel.
void ws_tgax_channel_destroy(ws_tgax_channel_t *channel);

// Draws new taps, independently for each packet of the batch.
void ws_tgax_channel_draw(ws_tgax_channel_t *channel, ws_stream_t *stream);

// Writes the channel matrices at the two frequencies of a pair, the lower one first. Each has a row
// for each receive antenna.
void ws_tgax_channel_respond(const ws_tgax_channel_t *channel, size_t pair,
                             ws_complex_row_t *responses);
