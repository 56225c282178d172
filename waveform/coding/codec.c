#include "waveform/coding/codec.h"

#include "common/memory.h"
#include "waveform/coding/code.h"
#include "waveform/coding/shuffle.h"
#include "waveform/dsp/constellation.h"

#include <stdlib.h>
#include <string.h>

ws_codec_t *ws_codec_new(const ws_channel_code_t *code, void *state, size_t info_bits,
                         size_t codeword_bits) {
    ws_codec_t *codec = ws_alloc(1, sizeof *codec);
    *codec = (ws_codec_t){.code = code,
                          .state = state,
                          .is_hard = !code->decode,
                          .codeword_bits = codeword_bits,
                          .decoded_bits = info_bits,
                          .transmission_count = 1,
                          .scratch_bits =
                              ws_alloc(codeword_bits + WS_MAX_SYMBOL_BITS, sizeof(uint32_t))};
    ws_codec_set_framing(codec, ws_bare_framing(info_bits));
    codec->block_starts[1] = codeword_bits;
    return codec;
}

void ws_codec_destroy(ws_codec_t *codec) {
    if (!codec)
        return;
    codec->code->destroy(codec->state);
    for (size_t i = 0; i < codec->transmission_count; i++)
        free(codec->orders[i]);
    free(codec->shortened_bits);
    free(codec->leading_zeros);
    free(codec->block_starts);
    free(codec->scratch_bits);
    free(codec->scratch_llrs);
    free(codec);
}

void ws_codec_set_framing(ws_codec_t *codec, ws_framing_t framing) {
    codec->framing = framing;
    free(codec->block_starts);
    codec->block_starts = ws_alloc(framing.blocks + 1, sizeof *codec->block_starts);
}

void ws_codec_add_crc(ws_codec_t *codec, ws_crc_t crc) {
    codec->framing.payload_bits -= crc.bits;
    codec->framing.frame_crc = crc;
}

void ws_codec_puncture(ws_codec_t *codec, const bool *is_unsent) {
    uint32_t *order = ws_alloc(codec->codeword_bits, sizeof *order);
    size_t count = 0;
    for (uint32_t bit = 0; bit < codec->codeword_bits; bit++)
        if (!is_unsent[bit])
            order[count++] = bit;
    codec->orders[0] = order;
    codec->block_starts[1] = count;
}

// Returns a new array that holds `order` so many times.
static uint32_t *copies_of(const uint32_t *order, size_t length, size_t copies) {
    uint32_t *all = ws_alloc(copies * length, sizeof *all);
    for (size_t i = 0; i < copies; i++)
        memcpy(all + i * length, order, length * sizeof *all);
    return all;
}

void ws_codec_segment(ws_codec_t *codec, size_t blocks) {
    const size_t sent_bits = ws_codec_sent_bits(codec);
    for (size_t i = 0; i < codec->transmission_count && codec->orders[i]; i++) {
        uint32_t *of_one_block = codec->orders[i];
        codec->orders[i] = copies_of(of_one_block, sent_bits, blocks);
        free(of_one_block);
    }
    if (codec->shortened_bits) {
        codec->shortened_bits = ws_resize(codec->shortened_bits, blocks, sizeof(size_t));
        for (size_t block = 1; block < blocks; block++)
            codec->shortened_bits[block] = codec->shortened_bits[0];
    }
    // A CRC that the frame had now guards each of its blocks.
    ws_framing_t framing = codec->framing;
    framing.payload_bits *= blocks;
    framing.blocks = blocks;
    framing.block_crc = framing.frame_crc;
    framing.frame_crc = (ws_crc_t){0};
    ws_codec_set_framing(codec, framing);
    for (size_t block = 1; block <= blocks; block++)
        codec->block_starts[block] = block * sent_bits;
}

static void spell_out_order(ws_codec_t *codec) {
    if (codec->orders[0])
        return;
    uint32_t *plain = ws_plain_order(codec->codeword_bits);
    codec->orders[0] = copies_of(plain, codec->codeword_bits, codec->framing.blocks);
    free(plain);
}

void ws_codec_repeat(ws_codec_t *codec, size_t count) {
    const size_t period = codec->transmission_count;
    for (; codec->transmission_count < count; codec->transmission_count++) {
        spell_out_order(codec);
        codec->orders[codec->transmission_count] = copies_of(
            codec->orders[codec->transmission_count - period], ws_codec_sent_bits(codec), 1);
    }
}

void ws_codec_shuffle(ws_codec_t *codec) {
    spell_out_order(codec);
    const size_t *starts = codec->block_starts;
    for (size_t i = 0; i < codec->transmission_count; i++)
        for (size_t block = 0; block < codec->framing.blocks; block++)
            ws_shuffle(codec->orders[i] + starts[block], starts[block + 1] - starts[block]);
}
