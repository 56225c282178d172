// What a decoder of any code hands back for a batch of code blocks.
#pragma once

#include "waveform/dsp/batch.h"

typedef struct {
    uint32_t *bits;                // the caller's array for the decoded bits
    uint32_t pending;              // the frames that are still being decoded
    uint16_t iterations[WS_BATCH]; // that each frame took, if the decoder iterates
} ws_decoding_t;
