#include "waveform/fec/crc.h"

// All ones if the value has the register's bit `position`, counted from its top.
static uint32_t for_all_frames(const ws_crc_t *crc, uint32_t value, unsigned position) {
    return -(value >> (crc->bits - 1 - position) & 1);
}

void ws_crc_compute(const ws_crc_t *crc, const uint32_t *message, size_t message_bits,
                    uint32_t *check) {
    for (unsigned i = 0; i < crc->bits; i++)
        check[i] = for_all_frames(crc, crc->start, i);
    for (size_t bit = 0; bit < message_bits && crc->bits > 0; bit++) {
        const uint32_t feedback = message[bit] ^ check[0];
        for (unsigned i = 0; i < crc->bits; i++)
            check[i] = (i + 1 < crc->bits ? check[i + 1] : 0) ^
                       (feedback & for_all_frames(crc, crc->polynomial, i));
    }
}
