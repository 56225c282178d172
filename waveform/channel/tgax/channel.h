// Draws of a TGax channel for a batch of packets, and their frequency response.
#pragma once

#include "waveform/channel/tgax/profile.h"

typedef struct ws_tgax_channel ws_tgax_channel_t;

// It responds at pairs of frequencies, `offsets_hz` below and above a centre, which share their
// products. Where the centre lies changes no statistic, since every delayed tap has a random phase.
ws_tgax_channel_t *ws_tgax_channel_new(const ws_tgax_link_t *link, const double *offsets_hz,
                                       size_t pair_count);
void ws_tgax_channel_destroy(ws_tgax_channel_t *channel);

// An independent channel for each packet.
void ws_tgax_channel_draw(ws_tgax_channel_t *channel, ws_stream_t *stream);

// Writes two matrices with a row for each receive antenna: the one below, then the one above.
void ws_tgax_channel_respond(const ws_tgax_channel_t *channel, size_t pair,
                             ws_complex_row_t *responses);
