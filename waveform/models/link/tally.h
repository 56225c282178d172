// The cells that model `link` adds to a tally.
#pragma once

#include "common/tally.h"

enum {
    // Counted when the receiver makes hard decisions, as it does without a code.
    WS_LINK_SYMBOLS = WS_STANDARD_CELLS,
    WS_LINK_SYMBOL_ERRORS,
    // Counted with an iterative decoder. A decoding is one attempt at one code block.
    WS_LINK_DECODINGS,
    WS_LINK_ITERATIONS,
    // Counted with an iterative decoder or with HARQ.
    WS_LINK_TRANSMISSIONS,
    WS_LINK_FIRST_ERRORS,
};
