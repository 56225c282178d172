#include "waveform/coding/codes/turbo/lte_turbo.h"

#include "common/memory.h"
#include "waveform/coding/shuffle.h"

#include <stdlib.h>

// Returns how many bits of each stream the pattern applies to.
static size_t punctured_steps(size_t block_bits, ws_turbo_tail_t tail) {
    return block_bits + (tail == WS_TAIL_PUNCTURED ? WS_LTE_TAIL_BITS / WS_LTE_STREAMS : 0);
}

size_t ws_lte_punctured_bits(const ws_puncturing_t *puncturing, size_t block_bits,
                             ws_turbo_tail_t tail) {
    return ws_puncturing_sent_bits(puncturing, punctured_steps(block_bits, tail)) +
           (tail == WS_TAIL_WHOLE ? WS_LTE_TAIL_BITS : 0);
}

static void puncture(ws_codec_t *codec, const ws_lte_frame_t *frame) {
    const ws_puncturing_t *pattern = &frame->puncturing;
    const size_t steps = punctured_steps(frame->segments.long_bits, frame->tail);
    bool *is_unsent = ws_alloc(codec->codeword_bits, sizeof *is_unsent);
    for (size_t bit = 0; bit < codec->codeword_bits; bit++) {
        const size_t step = bit / WS_LTE_STREAMS;
        is_unsent[bit] = step < steps
                             ? !(pattern->sent[step % pattern->period] >> bit % WS_LTE_STREAMS & 1)
                             : frame->tail == WS_TAIL_NONE;
    }
    ws_codec_puncture(codec, is_unsent);
    free(is_unsent);
}

bool ws_lte_keeps_order(const ws_lte_frame_t *frame) {
    return !frame->is_transport_block && frame->symbol_bits <= 2 &&
           frame->coded_bits == ws_lte_whole_bits(&frame->segments);
}

static uint32_t *order_of(const ws_codec_t *codec, const ws_lte_frame_t *frame,
                          size_t transmission) {
    if (ws_lte_keeps_order(frame) && frame->redundancy_versions[transmission] == 0)
        return frame->transmission_count > 1 ? ws_plain_order(frame->coded_bits) : NULL;
    uint32_t *order = ws_alloc(frame->coded_bits, sizeof *order);
    const size_t *starts = codec->block_starts;
    for (size_t block = 0; block < frame->segments.blocks; block++)
        ws_lte_sent_positions(ws_lte_block_bits(&frame->segments, block),
                              ws_lte_filler_bits(&frame->segments, block),
                              frame->redundancy_versions[transmission],
                              starts[block + 1] - starts[block], order + starts[block]);
    return order;
}

static void match_rate(ws_codec_t *codec, const ws_lte_frame_t *frame) {
    for (size_t block = 0; block < frame->segments.blocks; block++)
        codec->block_starts[block + 1] =
            codec->block_starts[block] +
            ws_lte_block_sent_bits(&frame->segments, frame->coded_bits, frame->symbol_bits, block);
    codec->transmission_count = frame->transmission_count;
    for (size_t i = 0; i < frame->transmission_count; i++)
        codec->orders[i] = order_of(codec, frame, i);
}

static void segment(ws_codec_t *codec, const ws_lte_frame_t *frame) {
    const ws_lte_segments_t *segments = &frame->segments;
    ws_codec_set_framing(codec, (ws_framing_t){.payload_bits = frame->info_bits,
                                               .blocks = segments->blocks,
                                               .block_bits = segments->long_bits,
                                               .frame_crc = frame->crc,
                                               .block_crc = ws_lte_crc24b});
    codec->leading_zeros = ws_alloc(segments->blocks, sizeof *codec->leading_zeros);
    for (size_t block = 0; block < segments->blocks; block++)
        codec->leading_zeros[block] = segments->long_bits - ws_lte_block_bits(segments, block) +
                                      ws_lte_filler_bits(segments, block);
}

ws_codec_t *ws_lte_codec_new(const ws_lte_frame_t *frame, const ws_params_t *params) {
    const ws_lte_segments_t *segments = &frame->segments;
    const bool is_cut = segments->blocks > 1;
    const ws_turbo_blocks_t blocks = {
        .code = ws_lte_turbo_code_new(segments->long_bits),
        .short_code = segments->short_blocks ? ws_lte_turbo_code_new(segments->short_bits) : NULL,
        .short_blocks = segments->short_blocks,
        .filler_bits = segments->filler_bits,
        .block_bits = is_cut ? segments->long_bits : frame->info_bits + frame->crc.bits,
        .crc = is_cut ? ws_lte_crc24b : frame->crc};
    ws_codec_t *codec = ws_turbo_codec_new(&ws_lte_turbo_channel_code, &blocks, params);
    if (is_cut)
        segment(codec, frame);
    else
        ws_codec_add_crc(codec, frame->crc);
    if (frame->puncturing.period > 0)
        puncture(codec, frame);
    else
        match_rate(codec, frame);
    return codec;
}
