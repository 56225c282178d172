// The output of a decoder of any code, for one code block of each frame in a batch.
#pragma once

#include "waveform/dsp/batch.h"

typedef struct {
    uint32_t *bits;                // the caller's array for the decoded bits
    uint32_t pending;              // the frames that are still being decoded
    uint16_t iterations[WS_BATCH]; // how many each frame took, if the decoder iterates
} ws_decoding_t;
