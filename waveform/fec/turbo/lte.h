// The turbo code of LTE, in TS 36.212 clause 5.1.3.2.
#pragma once

#include "waveform/fec/turbo/code.h"

enum {
    WS_LTE_TURBO_SIZES = 188,
    WS_LTE_MAX_BLOCK_BITS = 6144,
    WS_LTE_STREAMS = 3, // systematic, parity 1 and parity 2
    WS_LTE_TAIL_BITS = 12,
};

// Returns the block size K with this index, from 0 for the least.
size_t ws_lte_turbo_size(size_t index);

// Returns the index of the least size that holds so many bits, or WS_LTE_TURBO_SIZES.
size_t ws_lte_turbo_size_index(size_t bits);

// Creates the code of one of the sizes. Bit k of the standard's stream d(i) is bit 3 k + i of its
// codeword, in the tail too.
ws_turbo_code_t *ws_lte_turbo_code_new(size_t block_bits);
