// The vector kernels for encoding polar codes, and for moving frames in a batch of frames (see
// dsp/batch.h).
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"

typedef struct {
    // Multiplies by the generator matrix of this length, which is its own inverse.
    void (*transform)(uint32_t *words, size_t length);

    // Sets `words` to those of `from` where `mask` is all ones, and to 0 where it is 0.
    void (*select)(const uint32_t *from, const uint32_t *mask, size_t count, uint32_t *words);

    // Copies frame `from_frame` of one batch over frame `to_frame` of another.
    void (*copy_frame)(const uint32_t *from, unsigned from_frame, size_t count, uint32_t *to,
                       unsigned to_frame);

    // Copies soft bits from frame sources[i] of one batch to lane i of another, unless that source
    // is negative.
    void (*copy_llrs)(const ws_llr_row_t *from, const ws_llr_row_t *sources, size_t count,
                      ws_llr_row_t *to);
} ws_polar_batch_kernels_t;

WS_DECLARE_KERNELS(ws_polar_batch_kernels)
