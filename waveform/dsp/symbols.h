// A run of symbols for a batch of frames, short enough to stay in the first-level cache.
#pragma once

#include "common/memory.h"
#include "waveform/dsp/batch.h"

#include <stdbool.h>

enum { WS_SYMBOL_ROWS = 64 };

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float i[WS_SYMBOL_ROWS * WS_BATCH];
    float q[WS_SYMBOL_ROWS * WS_BATCH];
    float gain[WS_SYMBOL_ROWS * WS_BATCH]; // the power of the fading that was divided out
    size_t rows;
    bool has_q, has_gain; // without them, q is 0 and gain is 1
} ws_symbols_t;
