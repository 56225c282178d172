// The cyclic redundancy check (CRC) of a batch of frames (see dsp/batch.h). It takes the most
// significant bit first, with no reflection and no final inversion.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_MAX_CRC_BITS = 32 };

typedef struct {
    unsigned bits;       // the length of the CRC; 0 for none
    uint32_t polynomial; // without its top term: 0x1021 is x^16 + x^12 + x^5 + 1
    uint32_t start;      // the register's initial value
} ws_crc_t;

// Writes the crc->bits check bits of each frame's message to `check`, the most significant first.
void ws_crc_compute(const ws_crc_t *crc, const uint32_t *message, size_t message_bits,
                    uint32_t *check);
