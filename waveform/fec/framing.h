// Code block segmentation for a batch of frames (see dsp/batch.h). The payload gets the frame's CRC
// and is cut into equal parts, the last of which is padded with zeros. Each part then gets a CRC of
// its own and is one code block. Either CRC may have 0 bits.
#pragma once

#include "waveform/fec/crc.h"

typedef struct {
    size_t payload_bits, blocks;
    size_t block_bits; // of one code block, with its CRC
    ws_crc_t frame_crc, block_crc;
} ws_framing_t;

// Returns the framing of a payload that is one code block, with no CRC.
static inline ws_framing_t ws_bare_framing(size_t bits) {
    return (ws_framing_t){.payload_bits = bits, .blocks = 1, .block_bits = bits};
}

// Returns the bits of all code blocks together. The arrays `frame` and `blocks` of ws_framing_split
// and ws_framing_join each need so many words.
static inline size_t ws_framing_bits(const ws_framing_t *framing) {
    return framing->blocks * framing->block_bits;
}

// Cuts the payload at the start of `frame` into code blocks, and writes those one after another to
// `blocks`. It appends the frame's CRC and the padding to `frame` on the way.
void ws_framing_split(const ws_framing_t *framing, uint32_t *frame, uint32_t *blocks);

// Returns the set of frames in which this code block fails its CRC.
uint32_t ws_framing_check_block(const ws_framing_t *framing, const uint32_t *block);

// Joins the code blocks into `frame`, which then starts with the payload. Returns the set of frames
// that fail the frame's CRC; it does not check the blocks' CRCs.
uint32_t ws_framing_join(const ws_framing_t *framing, const uint32_t *blocks, uint32_t *frame);
