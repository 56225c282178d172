// The polar codes of the control channels of 5G NR (3GPP TS 38.212).
#pragma once

#include "waveform/fec/polar/code.h"

enum {
    WS_NR_POLAR_MIN_PAYLOAD_BITS = 12,
    WS_NR_POLAR_MAX_UPLINK_PAYLOAD_BITS = 1706,
    WS_NR_POLAR_MAX_DOWNLINK_PAYLOAD_BITS = 140,
    WS_NR_POLAR_MAX_SENT_BITS = 8192, // of a code block
};

// One code block.
typedef struct {
    bool is_downlink;
    size_t message_bits, sent_bits;
    bool interleaves_sent_bits; // as the uplink does, by clause 5.4.1.3
} ws_nr_polar_block_t;

// Returns into how many code blocks a payload is cut (clause 6.3.1.2.1).
size_t ws_nr_polar_blocks(bool is_downlink, size_t payload_bits, size_t sent_bits);

// Returns the CRC of each code block of a payload (clauses 6.3.1.2.1 and 7.3.2).
ws_crc_t ws_nr_polar_crc(bool is_downlink, size_t payload_bits);

// Returns how many parity-check bits the code block has (clause 6.3.1.3.1). Together with its
// message they must not exceed the bits that it sends.
size_t ws_nr_polar_parity_bits(const ws_nr_polar_block_t *block);

// Returns the length of its mother code (clause 5.3.1).
size_t ws_nr_polar_length(const ws_nr_polar_block_t *block);

// Creates its code with the rate matching (clauses 5.3.1 and 5.4.1), and with no CRC yet.
ws_polar_code_t *ws_nr_polar_code_new(const ws_nr_polar_block_t *block);
