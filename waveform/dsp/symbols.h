// A buffer of complex symbols for a batch of frames. It is small enough to stay in the first-level
// cache, so a long frame passes through it in pieces. Symbol r of frame f is at r * WS_BATCH + f.
#pragma once

#include "common/memory.h"
#include "waveform/dsp/batch.h"

#include <stdbool.h>

enum { WS_SYMBOL_ROWS = 64 };

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) float i[WS_SYMBOL_ROWS * WS_BATCH];
    float q[WS_SYMBOL_ROWS * WS_BATCH];
    float gain[WS_SYMBOL_ROWS * WS_BATCH]; // the power of the fading that was divided out
    size_t rows;                           // the symbols of each frame that are in use
    bool has_q, has_gain;                  // if false, q counts as 0, or gain as 1
} ws_symbols_t;
