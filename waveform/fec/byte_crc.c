#include "waveform/fec/byte_crc.h"

#include <string.h>

void ws_byte_crc_init(ws_byte_crc_t *table, const ws_crc_t *crc) {
    uint32_t reflected = 0;
    for (unsigned i = 0; i < crc->bits; i++)
        reflected |= (crc->polynomial >> i & 1) << (crc->bits - 1 - i);
    table->check_bytes = crc->bits / 8;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t state = byte;
        for (size_t later = 0; later < 8; later++) {
            for (size_t bit = 0; bit < 8; bit++)
                state = state >> 1 ^ (-(state & 1) & reflected);
            table->tables[later][byte] = state;
        }
    }
}

uint32_t ws_byte_crc(const ws_byte_crc_t *table, const uint8_t *message, size_t bytes) {
    const uint32_t(*of)[256] = table->tables;
    uint32_t state = 0;
    for (; bytes >= 8; bytes -= 8, message += 8) {
        uint32_t first = 0;
        memcpy(&first, message, sizeof first);
        first ^= state;
        state = (of[3][message[4]] ^ of[2][message[5]] ^ of[1][message[6]] ^ of[0][message[7]]) ^
                ((of[7][first & 255] ^ of[6][first >> 8 & 255]) ^
                 (of[5][first >> 16 & 255] ^ of[4][first >> 24]));
    }
    for (; bytes > 0; bytes--)
        state = state >> 8 ^ of[0][(state ^ *message++) & 255];
    return state;
}

void ws_byte_crc_append(const ws_byte_crc_t *table, uint8_t *message, size_t bytes) {
    const uint32_t state = ws_byte_crc(table, message, bytes);
    memcpy(message + bytes, &state, table->check_bytes);
}
