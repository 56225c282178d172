// The flat channel of flat_channel.h, with fades that last for several symbols.
#pragma once

#include "waveform/dsp/flat_channel.h"

// The fade that each frame of a batch is in. To start with a new one, set `symbols_left` to 0.
typedef struct {
    size_t length; // in symbols
    size_t symbols_left;
    float scattered_i[WS_BATCH], scattered_q[WS_BATCH];
} ws_fade_t;

// Does as ws_flat_channel_apply does, but draws a fade only when the one before has ended.
void ws_block_fading_apply(const ws_flat_channel_t *channel, ws_fade_t *fade, ws_stream_t *fading,
                           ws_stream_t *noise, ws_symbols_t *symbols);
