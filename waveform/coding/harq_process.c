#include "waveform/coding/harq_process.h"

#include "common/memory.h"
#include "waveform/coding/code.h"
#include "waveform/fec/unequal_framing.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    ws_harq_process_t shown; // first, so that a pointer to it is one to the whole
    ws_codec_t *codec;

    // For each code block.
    ws_decoding_t *decodings;
    uint32_t *undecoded; // the frames in which it is yet to be decoded rightly, as far as is known
    // With rate matching, how many bits the first transmission sends straight from the codeword's
    // start. They need no reordering, which saves 802.11 two passes over most of its soft bits.
    size_t *straight_bits;

    // An array that would only hold a copy of the one before it is that one.
    uint32_t *blocks;         // the payload as code blocks
    uint32_t *decoder_output; // laid out by `decoded_bits`
    uint32_t *decoded_blocks;
    uint32_t *decoded_frame;

    // With retransmissions only.
    uint32_t *codewords;
    ws_llr_row_t *llrs;
} process_t;

static bool has_harq(const ws_codec_t *codec) {
    return codec->transmission_count > 1;
}

static bool has_crc(const ws_codec_t *codec) {
    return codec->framing.frame_crc.bits > 0 || codec->framing.block_crc.bits > 0;
}

// Whether the code blocks, one after the other, are just the payload.
static bool is_unframed(const ws_codec_t *codec) {
    return codec->framing.payload_bits == ws_framing_bits(&codec->framing);
}

static size_t count_straight_bits(const ws_codec_t *codec, size_t block) {
    const size_t start = codec->block_starts[block], end = codec->block_starts[block + 1];
    size_t count = 0;
    while (codec->orders[0] && start + count < end && codec->orders[0][start + count] == count)
        count++;
    return count;
}

ws_harq_process_t *ws_harq_new(ws_codec_t *codec) {
    const size_t blocks = codec->framing.blocks, bits = ws_framing_bits(&codec->framing);
    process_t *self = ws_alloc(1, sizeof *self);
    self->codec = codec;
    self->shown.payload = ws_alloc(bits + WS_MAX_SYMBOL_BITS, sizeof(uint32_t));
    self->blocks = is_unframed(codec) ? self->shown.payload : ws_alloc(bits, sizeof(uint32_t));
    self->decoder_output = ws_alloc(blocks * codec->decoded_bits, sizeof(uint32_t));
    self->decoded_blocks =
        has_harq(codec) || codec->decoded_bits != codec->framing.block_bits || codec->info_positions
            ? ws_alloc(bits, sizeof(uint32_t))
            : self->decoder_output;
    self->shown.decoded = self->decoded_frame =
        is_unframed(codec) ? self->decoded_blocks : ws_alloc(bits, sizeof(uint32_t));
    self->undecoded = ws_alloc(blocks, sizeof *self->undecoded);
    self->decodings = ws_alloc(blocks, sizeof *self->decodings);
    self->straight_bits = ws_alloc(blocks, sizeof *self->straight_bits);
    for (size_t block = 0; block < blocks; block++) {
        self->decodings[block].bits = self->decoder_output + block * codec->decoded_bits;
        self->straight_bits[block] = count_straight_bits(codec, block);
    }
    if (has_harq(codec)) {
        self->codewords = ws_alloc(blocks * codec->codeword_bits, sizeof(uint32_t));
        self->llrs = ws_alloc(blocks * codec->codeword_bits, sizeof(ws_llr_row_t));
    }
    return &self->shown;
}

void ws_harq_destroy(ws_harq_process_t *process) {
    process_t *self = (process_t *)process;
    if (!self)
        return;
    if (self->decoded_frame != self->decoded_blocks)
        free(self->decoded_frame);
    if (self->decoded_blocks != self->decoder_output)
        free(self->decoded_blocks);
    if (self->blocks != process->payload)
        free(self->blocks);
    free(self->decoder_output);
    free(process->payload);
    free(self->undecoded);
    free(self->decodings);
    free(self->straight_bits);
    free(self->codewords);
    free(self->llrs);
    free(self);
}

size_t ws_harq_bytes(const ws_codec_t *codec) {
    return codec->framing.blocks * codec->codeword_bits *
           (has_harq(codec) ? sizeof(ws_llr_row_t) : 2 * sizeof(uint32_t));
}

static size_t data_bits(const ws_codec_t *codec, size_t block) {
    return codec->framing.block_bits - codec->shortened_bits[block];
}

void ws_harq_start(ws_harq_process_t *process, uint32_t frames) {
    const process_t *self = (process_t *)process;
    const ws_codec_t *codec = self->codec;
    process->transmission = 0;
    process->frames = frames;
    for (size_t block = 0; block < codec->framing.blocks; block++)
        self->undecoded[block] = frames;
    if (is_unframed(codec))
        return;
    if (codec->leading_zeros)
        ws_unequal_framing_split(&codec->framing, codec->leading_zeros, process->payload,
                                 self->blocks);
    else if (!codec->shortened_bits)
        ws_framing_split(&codec->framing, process->payload, self->blocks);
    for (size_t block = 0, first = 0; codec->shortened_bits && block < codec->framing.blocks;
         first += data_bits(codec, block++))
        memcpy(self->blocks + block * codec->framing.block_bits, process->payload + first,
               data_bits(codec, block) * sizeof(uint32_t));
}

static void select_block(const ws_codec_t *codec, size_t block) {
    if (codec->code->select_block)
        codec->code->select_block(codec->state, block);
}

void ws_harq_send(ws_harq_process_t *process, uint32_t *sent) {
    const process_t *self = (process_t *)process;
    const ws_codec_t *codec = self->codec;
    const uint32_t *order = codec->orders[process->transmission];
    for (size_t block = 0; block < codec->framing.blocks; block++) {
        const size_t start = codec->block_starts[block], end = codec->block_starts[block + 1];
        uint32_t *codeword = has_harq(codec) ? self->codewords + block * codec->codeword_bits
                             : order         ? codec->scratch_bits
                                             : sent + start;
        select_block(codec, block);
        if (process->transmission == 0)
            codec->code->encode(codec->state, self->blocks + block * codec->framing.block_bits,
                                codeword);
        if (!order)
            continue;
        const size_t straight = process->transmission == 0 ? self->straight_bits[block] : 0;
        memcpy(sent + start, codeword, straight * sizeof *sent);
        for (size_t i = start + straight; i < end; i++)
            sent[i] = codeword[order[i]];
    }
}

static void receive_hard_block(process_t *self, size_t block, const ws_demapper_t *demapper) {
    const ws_codec_t *codec = self->codec;
    for (size_t bit = 0; bit < codec->codeword_bits; bit += demapper->run_bits)
        demapper->decide(demapper->context, codec->block_starts[block] + bit,
                         WS_MIN(codec->codeword_bits - bit, demapper->run_bits),
                         codec->scratch_bits + bit);
    codec->code->decode_hard(codec->state, codec->scratch_bits, &self->decodings[block]);
}

// Before anything is received, shortened bits are sure zeros and nothing is known of the rest.
static void clear_soft_bits(const ws_codec_t *codec, size_t block, size_t first,
                            ws_llr_row_t *llrs) {
    memset(llrs + first, 0, (codec->codeword_bits - first) * sizeof *llrs);
    if (!codec->shortened_bits)
        return;
    for (size_t bit = data_bits(codec, block); bit < codec->framing.block_bits; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] = WS_LLR_MAX;
}

static void take_signs(const ws_llr_row_t *llrs, size_t count, uint32_t *bits) {
    for (size_t i = 0; i < count; i++) {
        bits[i] = 0;
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            bits[i] |= (uint32_t)(llrs[i].frames[frame] < 0) << frame;
    }
}

static void receive_soft_block(process_t *self, size_t block, const ws_demapper_t *demapper) {
    ws_codec_t *codec = self->codec;
    if (!has_harq(codec) && !codec->scratch_llrs)
        codec->scratch_llrs =
            ws_alloc(codec->codeword_bits + WS_MAX_SYMBOL_BITS, sizeof(ws_llr_row_t));
    const size_t transmission = self->shown.transmission;
    const size_t start = codec->block_starts[block], end = codec->block_starts[block + 1];
    const uint32_t *order = codec->orders[transmission];
    ws_llr_row_t *llrs =
        has_harq(codec) ? self->llrs + block * codec->codeword_bits : codec->scratch_llrs;
    // So many bits are demapped in place. The rest are added to what is there.
    size_t in_place = order ? 0 : end - start;
    if (order && transmission == 0) {
        in_place = self->straight_bits[block] / demapper->run_bits * demapper->run_bits;
        clear_soft_bits(codec, block, in_place, llrs);
    }
    for (size_t first = start; first < end; first += demapper->run_bits) {
        _Alignas(WS_CACHE_LINE_BYTES) ws_llr_row_t run[WS_MAX_RUN_BITS];
        const size_t count = WS_MIN(end - first, demapper->run_bits);
        const bool is_added = first - start >= in_place;
        demapper->demap(demapper->context, first, count, is_added ? run : llrs + (first - start));
        if (is_added)
            ws_batch_combine(run, order + first, count, llrs);
    }
    if (codec->is_hard) {
        take_signs(llrs, codec->codeword_bits, codec->scratch_bits);
        codec->code->decode_hard(codec->state, codec->scratch_bits, &self->decodings[block]);
        return;
    }
    codec->code->decode(codec->state, llrs, self->undecoded[block], transmission,
                        &self->decodings[block]);
}

void ws_harq_receive(ws_harq_process_t *process, const ws_demapper_t *demapper) {
    process_t *self = (process_t *)process;
    const ws_codec_t *codec = self->codec;
    const bool needs_no_soft_bits = codec->is_hard && demapper->decide && !codec->orders[0];
    for (size_t block = 0; block < codec->framing.blocks; block++) {
        if (demapper->is_abandoned && *demapper->is_abandoned)
            return;
        select_block(codec, block);
        if (needs_no_soft_bits)
            receive_hard_block(self, block, demapper);
        else
            receive_soft_block(self, block, demapper);
    }
}

// Frames that were not decoded this time keep their bits, whatever the decoder did to their lanes.
static void take_block(process_t *self, size_t block) {
    const ws_codec_t *codec = self->codec;
    const ws_decoding_t *decoding = &self->decodings[block];
    const uint32_t frames = self->undecoded[block];
    const size_t count = codec->framing.block_bits;
    uint32_t *bits = self->decoded_blocks + block * count;
    if (self->decoded_blocks != self->decoder_output)
        for (size_t i = 0; i < count; i++) {
            const size_t position = codec->info_positions ? codec->info_positions[i] : i;
            bits[i] = (bits[i] & ~frames) | (decoding->bits[position] & frames);
        }
    for (uint32_t left = ws_channel_code_iterates(codec->code) ? frames : 0; left;
         left &= left - 1) {
        self->shown.decodings++;
        self->shown.iterations += decoding->iterations[__builtin_ctz(left)];
    }
    self->undecoded[block] = frames && codec->framing.block_crc.bits > 0
                                 ? frames & ws_framing_check_block(&codec->framing, bits)
                                 : 0;
}

// Returns the frames whose CRC fails.
static uint32_t join_blocks(const process_t *self) {
    const ws_codec_t *codec = self->codec;
    if (is_unframed(codec))
        return 0;
    if (codec->leading_zeros)
        return ws_unequal_framing_join(&codec->framing, codec->leading_zeros, self->decoded_blocks,
                                       self->decoded_frame);
    if (!codec->shortened_bits)
        return ws_framing_join(&codec->framing, self->decoded_blocks, self->decoded_frame);
    for (size_t block = 0, first = 0; block < codec->framing.blocks;
         first += data_bits(codec, block++))
        memcpy(self->decoded_frame + first,
               self->decoded_blocks + block * codec->framing.block_bits,
               data_bits(codec, block) * sizeof(uint32_t));
    return 0;
}

static uint32_t frames_with_bad_block(const process_t *self) {
    uint32_t frames = 0;
    for (size_t block = 0; block < self->codec->framing.blocks; block++)
        frames |= self->undecoded[block];
    return frames;
}

bool ws_harq_collect(ws_harq_process_t *process, bool waits) {
    process_t *self = (process_t *)process;
    const ws_codec_t *codec = self->codec;
    for (size_t block = 0; block < codec->framing.blocks; block++) {
        if (self->decodings[block].pending && !waits)
            return false;
        if (self->decodings[block].pending)
            codec->code->finish(codec->state, process->transmission, &self->decodings[block]);
    }
    process->decodings = process->iterations = 0;
    for (size_t block = 0; block < codec->framing.blocks; block++)
        take_block(self, block);
    process->crc_failures = frames_with_bad_block(self) | join_blocks(self);
    return true;
}

bool ws_harq_retransmit(ws_harq_process_t *process, uint32_t wrong_frames) {
    const process_t *self = (process_t *)process;
    const ws_codec_t *codec = self->codec;
    process->frames &= has_crc(codec) ? process->crc_failures : wrong_frames;
    if (++process->transmission == codec->transmission_count)
        process->frames = 0;
    // Where no block's CRC says which is wrong, all are decoded again.
    const uint32_t unexplained = process->frames & ~frames_with_bad_block(self);
    for (size_t block = 0; block < codec->framing.blocks; block++)
        self->undecoded[block] |= unexplained;
    return process->frames != 0;
}
