#include "waveform/fec/unequal_framing.h"

#include <string.h>

void ws_unequal_framing_split(const ws_framing_t *framing, const size_t *leading_zeros,
                              uint32_t *frame, uint32_t *blocks) {
    const size_t end = framing->block_bits - framing->block_crc.bits;
    ws_crc_compute(&framing->frame_crc, frame, framing->payload_bits,
                   frame + framing->payload_bits);
    for (size_t i = 0; i < framing->blocks; i++, blocks += framing->block_bits) {
        const size_t part = end - leading_zeros[i];
        memset(blocks, 0, leading_zeros[i] * sizeof *blocks);
        memcpy(blocks + leading_zeros[i], frame, part * sizeof *frame);
        ws_crc_compute(&framing->block_crc, frame, part, blocks + end);
        frame += part;
    }
}

uint32_t ws_unequal_framing_join(const ws_framing_t *framing, const size_t *leading_zeros,
                                 const uint32_t *blocks, uint32_t *frame) {
    size_t joined = 0;
    for (size_t i = 0; i < framing->blocks; i++, blocks += framing->block_bits) {
        const size_t part = framing->block_bits - framing->block_crc.bits - leading_zeros[i];
        memcpy(frame + joined, blocks + leading_zeros[i], part * sizeof *frame);
        joined += part;
    }
    const ws_framing_t as_one_block = {.block_bits = joined, .block_crc = framing->frame_crc};
    return ws_framing_check_block(&as_one_block, frame);
}
