// The cells that model `nr` adds to a tally.
#pragma once

#include "common/tally.h"

enum {
    WS_NR_BLOCKS = WS_STANDARD_CELLS,
    WS_NR_SENT_SLOTS,
    WS_NR_FIRST_ERRORS,
    WS_NR_DECODINGS, // of code blocks
    WS_NR_DECODER_ITERATIONS,
    WS_NR_MCS_SUM, // over the transport blocks
    WS_NR_LAYERS_SUM,
    // Floating-point sums.
    WS_NR_SHARE_SUM,    // over the blocks, of the throughput over its peak
    WS_NR_ERROR_ENERGY, // of the channel's estimate
    WS_NR_CHANNEL_ENERGY,
    WS_NR_DISTORTION_ENERGY, // in the time domain
    WS_NR_SIGNAL_ENERGY,
    WS_NR_CELLS
};
