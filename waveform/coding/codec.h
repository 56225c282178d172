// A channel code, ready for one thread: its encoder and decoder, how a frame is cut into code
// blocks, and which bits of their codewords each transmission sends (the rate matching).
//
// ws_codec_new gives the simplest case. The other functions, or the code itself, then refine it.
// Once a HARQ process uses the codec, it must not change.
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/framing.h"

#include <stdbool.h>

enum { WS_MAX_TRANSMISSIONS = 8 };

typedef struct ws_channel_code ws_channel_code_t;

typedef struct {
    const ws_channel_code_t *code;
    void *state;  // what the code's functions are given
    bool is_hard; // it is decoded with the code's `decode_hard`

    ws_framing_t framing;
    // Its CRC only helps the decoder, so a frame whose payload is right counts as right.
    bool is_crc_advisory;
    // NULL, or for each code block how many of its last information bits are zeros that are not
    // sent. They must be the same bits in the codeword, and the framing must have no CRC.
    size_t *shortened_bits;
    // NULL, or for each code block how many zeros come before its part of the frame, so that blocks
    // can have different lengths and CRCs too. They are part of what the code is given.
    size_t *leading_zeros;

    size_t codeword_bits;
    size_t decoded_bits; // that the decoder puts out for a code block
    // NULL, or the position of each information bit among those. The code keeps the array.
    const uint32_t *info_positions;

    // Where each code block starts among the bits that a transmission sends, and then their end.
    size_t *block_starts;
    size_t transmission_count;
    // For each transmission and each bit that it sends, the position in its block's codeword.
    // orders[0] is NULL while there is one transmission, which sends whole codewords in order.
    uint32_t *orders[WS_MAX_TRANSMISSIONS];

    // Room for one codeword, which all HARQ processes share so that it stays in the cache. A
    // demapper writes whole symbols, so each has a symbol to spare.
    uint32_t *scratch_bits;
    ws_llr_row_t *scratch_llrs; // NULL until it is needed
} ws_codec_t;

// Creates a codec whose frame is one code block without a CRC, sent once and whole. It takes over
// the code's state.
ws_codec_t *ws_codec_new(const ws_channel_code_t *code, void *state, size_t info_bits,
                         size_t codeword_bits);

// Frees the codec with the code's state. It takes NULL.
void ws_codec_destroy(ws_codec_t *codec);

// Returns how many bits one transmission of a frame sends.
static inline size_t ws_codec_sent_bits(const ws_codec_t *codec) {
    return codec->block_starts[codec->framing.blocks];
}

// Replaces the framing, for a standard that has its own segmentation. The caller then fills in
// `block_starts` and `orders`.
void ws_codec_set_framing(ws_codec_t *codec, ws_framing_t framing);

// Makes the code block's last information bits a CRC of those before them. The codec must have one
// block, and the CRC may have 0 bits.
void ws_codec_add_crc(ws_codec_t *codec, ws_crc_t crc);

// Leaves the flagged bits of the codeword unsent. The codec must be as ws_codec_new made it.
void ws_codec_puncture(ws_codec_t *codec, const bool *is_unsent);

// Makes a frame consist of `blocks` code blocks, each sent as the one block was so far. The
// codec must have one block.
void ws_codec_segment(ws_codec_t *codec, size_t blocks);

// Repeats the transmissions that the codec has, in turn, until there are `count`. With only one to
// repeat, that is Chase combining.
void ws_codec_repeat(ws_codec_t *codec, size_t count);

// Puts the random interleaver on what each code block sends.
void ws_codec_shuffle(ws_codec_t *codec);
