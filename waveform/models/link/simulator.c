#include "waveform/models/link/simulator.h"

#include "waveform/coding/chain.h"
#include "waveform/coding/settings.h"
#include "waveform/models/link/bit_quality.h"
#include "waveform/models/link/channel.h"
#include "waveform/models/link/keys.h"
#include "waveform/models/link/tally.h"

#include <stdlib.h>
#include <string.h>

// Batch b retransmits with the draws that start (b + 1) * 2^this into each lane of a stream. So no
// draw depends on how many batches overlap, or on any other frame's outcome.
enum { RETRANSMISSION_SHIFT = 96 };

// When the random bits are drawn that fill up a code block's last symbol.
typedef enum { PADDING_ALWAYS, PADDING_IF_NEEDED, PADDING_WITH_PAYLOAD } padding_draw_t;

// What is kept for a batch while it is under way.
typedef struct {
    uint32_t padding[WS_MAX_SYMBOL_BITS];
    ws_link_draws_t retransmission_draws;
} batch_state_t;

struct ws_link_simulator {
    ws_chain_t *chain;
    ws_link_channel_t *channel;
    size_t symbol_bits, info_bits, padding_bits;
    padding_draw_t padding_draw;
    uint64_t block_frames;
    bool counts_transmissions;
    bool are_symbols_info_bits; // so their errors need not be counted twice

    const ws_block_t *block;
    ws_stream_t data;
    ws_link_draws_t first_draws;
    batch_state_t batches[WS_MAX_CHAIN_BATCHES];

    // Of the transmission that is being received.
    const ws_chain_batch_t *batch;
    const uint32_t *sent;
    uint32_t padded[WS_MAX_RUN_BITS + WS_MAX_SYMBOL_BITS];
};

// The three ways are equally good, but the stored results of two codes rest on the other two.
static padding_draw_t padding_draw_of(const ws_channel_code_t *code) {
    return strcmp(code->name, "none") == 0   ? PADDING_WITH_PAYLOAD
           : strcmp(code->name, "conv") == 0 ? PADDING_IF_NEEDED
                                             : PADDING_ALWAYS;
}

static ws_codec_t *codec_of(const ws_params_t *params, ws_error_t *error) {
    ws_params_t *noted = ws_params_copy(params);
    if (ws_coding_code(params)->takes_bit_quality)
        ws_link_note_bit_quality(noted);
    ws_codec_t *codec = ws_coding_codec(noted, error);
    ws_params_destroy(noted);
    return codec;
}

ws_link_simulator_t *ws_link_simulator_new(const ws_params_t *params, ws_error_t *error) {
    ws_codec_t *codec = codec_of(params, error);
    if (!codec)
        return NULL;
    // Hard decisions would hide which bits are erased.
    if (ws_link_size(params, WS_LINK_CHANNEL) == WS_LINK_BEC && codec->code->decode)
        codec->is_hard = false;
    const size_t symbol_bits = ws_coding_symbol_bits(params);
    ws_link_simulator_t *self = ws_alloc(1, sizeof *self);
    self->channel = ws_link_channel_new(params);
    self->symbol_bits = symbol_bits;
    self->info_bits = codec->framing.payload_bits;
    self->padding_bits = ws_coding_frame_symbols(params) * symbol_bits - ws_codec_sent_bits(codec);
    self->padding_draw = padding_draw_of(ws_coding_code(params));
    self->block_frames = ws_coding_size(params, ws_link_key(WS_LINK_BLOCK_FRAMES));
    self->counts_transmissions =
        ws_channel_code_iterates(codec->code) || codec->transmission_count > 1;
    self->are_symbols_info_bits = codec->is_hard && !codec->orders[0] && symbol_bits == 1 &&
                                  ws_codec_sent_bits(codec) == self->info_bits;
    self->chain = ws_chain_new(codec, WS_MAX_CHAIN_BATCHES);
    return self;
}

void ws_link_simulator_destroy(ws_link_simulator_t *simulator) {
    ws_chain_destroy(simulator->chain);
    ws_link_channel_destroy(simulator->channel);
    free(simulator);
}

static void draw(void *context, const ws_chain_batch_t *batch) {
    ws_link_simulator_t *self = context;
    uint32_t *payload = batch->harq->payload, *padding = self->batches[batch->buffer].padding;
    if (self->padding_draw == PADDING_WITH_PAYLOAD) {
        ws_stream_words(&self->data, payload, self->info_bits + self->padding_bits);
        memcpy(padding, payload + self->info_bits, self->padding_bits * sizeof *padding);
        return;
    }
    ws_stream_words(&self->data, payload, self->info_bits);
    if (self->padding_draw == PADDING_ALWAYS || self->padding_bits > 0)
        ws_stream_words(&self->data, padding, WS_MAX_SYMBOL_BITS);
}

static void transmit(void *context, const ws_chain_batch_t *batch, const uint32_t *sent) {
    ws_link_simulator_t *self = context;
    self->batch = batch;
    self->sent = sent;
    ws_link_draws_t *draws = batch->harq->transmission == 0
                                 ? &self->first_draws
                                 : &self->batches[batch->buffer].retransmission_draws;
    if (batch->harq->transmission == 1) {
        ws_xoshiro_t entry = self->block->entry;
        ws_xoshiro_jump(&entry, batch->index + 1, RETRANSMISSION_SHIFT);
        ws_link_channel_open(self->channel, &entry, draws);
    }
    ws_link_channel_start(self->channel, draws);
}

// Returns a run of the bits that are sent, filled up to whole symbols, and sets their number.
static const uint32_t *whole_symbols(ws_link_simulator_t *self, size_t first, size_t count,
                                     size_t *rows) {
    *rows = WS_SYMBOL_ROWS;
    if (count >= WS_SYMBOL_ROWS * self->symbol_bits)
        return self->sent + first;
    const batch_state_t *state = &self->batches[self->batch->buffer];
    memcpy(self->padded, self->sent + first, count * sizeof *self->sent);
    memcpy(self->padded + count, state->padding, sizeof state->padding);
    *rows = WS_DIVIDE_UP(count, self->symbol_bits);
    return self->padded;
}

static void demap(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    ws_link_simulator_t *self = context;
    size_t rows = 0;
    const uint32_t *bits = whole_symbols(self, first, count, &rows);
    ws_link_channel_demap(self->channel, bits, rows, llrs);
}

static void count_symbols(const ws_link_simulator_t *self, size_t frame_count, size_t symbols,
                          uint64_t errors) {
    self->block->tally[WS_LINK_SYMBOLS].count += frame_count * symbols;
    self->block->tally[WS_LINK_SYMBOL_ERRORS].count += errors;
}

static void decide(void *context, size_t first, size_t count, uint32_t *bits) {
    ws_link_simulator_t *self = context;
    size_t rows = 0;
    const uint32_t *sent = whole_symbols(self, first, count, &rows);
    ws_link_channel_decide(self->channel, sent, rows, bits);
    const size_t frame_count = self->batch->frame_count;
    if (!self->are_symbols_info_bits)
        count_symbols(self, frame_count, rows,
                      ws_batch_total_errors(sent, bits, rows, self->symbol_bits,
                                            ws_first_frames(frame_count)));
}

static void tally_transmission(void *context, const ws_chain_batch_t *batch) {
    const ws_link_simulator_t *self = context;
    const ws_harq_process_t *harq = batch->harq;
    ws_cell_t *tally = self->block->tally;
    if (self->are_symbols_info_bits) {
        uint64_t errors = 0;
        for (size_t frame = 0; frame < batch->frame_count; frame++)
            errors += batch->bit_errors[frame];
        count_symbols(self, batch->frame_count, self->info_bits, errors);
    }
    if (!self->counts_transmissions)
        return;
    tally[WS_LINK_DECODINGS].count += harq->decodings;
    tally[WS_LINK_ITERATIONS].count += harq->iterations;
    tally[WS_LINK_TRANSMISSIONS].count += (uint64_t)__builtin_popcount(harq->frames);
    if (harq->transmission == 0)
        tally[WS_LINK_FIRST_ERRORS].count +=
            (uint64_t)__builtin_popcount(batch->wrong_frames & harq->frames);
}

static void tally_frames(void *context, const ws_chain_batch_t *batch) {
    const ws_link_simulator_t *self = context;
    // Copies, since for all the compiler knows the tally could overlap the originals.
    const ws_block_t block = *self->block;
    const size_t info_bits = self->info_bits, frame_count = batch->frame_count;
    for (size_t frame = 0; frame < frame_count; frame++)
        ws_block_frame(&block, info_bits, batch->bit_errors[frame],
                       batch->wrong_frames >> frame & 1);
}

void ws_link_simulate(ws_link_simulator_t *simulator, const ws_block_t *block) {
    simulator->block = block;
    ws_stream_open(&simulator->data, &block->entry, WS_STREAM_DATA);
    ws_link_channel_open(simulator->channel, &block->entry, &simulator->first_draws);
    const ws_chain_model_t model = {
        .draw = draw,
        .transmit = transmit,
        .demapper = {.run_bits = WS_SYMBOL_ROWS * simulator->symbol_bits,
                     .demap = demap,
                     .decide = decide,
                     .context = simulator,
                     .is_abandoned = block->watcher.is_abandoned},
        .tally_transmission = tally_transmission,
        .tally_frames = tally_frames,
    };
    ws_chain_run(simulator->chain, simulator->block_frames, &model);
}
