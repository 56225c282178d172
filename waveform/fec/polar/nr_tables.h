// The tables of the polar codes of 3GPP TS 38.212.
#pragma once

#include <stdint.h>

enum {
    WS_NR_POLAR_MAX_LENGTH = 1024,
    WS_NR_POLAR_MAX_INTERLEAVED_BITS = 164,
    WS_NR_POLAR_SUB_BLOCKS = 32,
};

// Table 5.3.1.2-1: the inputs of the transform, from the least reliable to the most.
extern const uint16_t ws_nr_polar_sequence[WS_NR_POLAR_MAX_LENGTH];

// Table 5.3.1.1-1: the interleaver that spreads the downlink's CRC over its payload.
extern const uint8_t ws_nr_polar_input_pattern[WS_NR_POLAR_MAX_INTERLEAVED_BITS];

// Table 5.4.1.1-1: the order in which the sub-blocks of a codeword enter the circular buffer.
extern const uint8_t ws_nr_polar_sub_block_pattern[WS_NR_POLAR_SUB_BLOCKS];
