// The vector kernels behind binary_channel.h.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/binary_channel.h"

typedef struct {
    // Compares `count` rows of random digits with the top bits of `digits`, for the bits that are
    // still `open`. One that differs is closed, and is hit if its digit is the lower. Returns
    // whether any stays open.
    bool (*compare)(const uint32_t *drawn, uint64_t digits, size_t count, uint32_t open[WS_ROW],
                    uint32_t hits[WS_ROW]);

    // Writes the soft bits of `count` words of bits, given which of them are hit.
    void (*soften)(const ws_binary_channel_t *channel, const uint32_t *bits, const uint32_t *hits,
                   size_t count, ws_llr_row_t *llrs);
} ws_binary_channel_kernels_t;

WS_DECLARE_KERNELS(ws_binary_channel_kernels)
