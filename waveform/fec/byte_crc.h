// The CRC of crc.h for one message of whole bytes. The first bit is the lowest of the first byte.
#pragma once

#include "waveform/fec/crc.h"

typedef struct {
    size_t check_bytes;
    uint32_t tables[8][256]; // the effect of a byte that is followed by 0 to 7 others
} ws_byte_crc_t;

// Fills in the tables of a CRC whose length is whole bytes, and whose register starts at zero.
void ws_byte_crc_init(ws_byte_crc_t *table, const ws_crc_t *crc);

// Returns the register after so many bytes. It is 0 for a message that ends in its right CRC.
uint32_t ws_byte_crc(const ws_byte_crc_t *table, const uint8_t *message, size_t bytes);

// Writes the CRC of so many bytes after them.
void ws_byte_crc_append(const ws_byte_crc_t *table, uint8_t *message, size_t bytes);
