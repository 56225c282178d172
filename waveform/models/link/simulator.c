#include "waveform/models/link/simulator.h"

#include "common/exact_math.h"
#include "waveform/coding/chain.h"
#include "waveform/coding/settings.h"
#include "waveform/dsp/awgn_modem.h"
#include "waveform/models/link/keys.h"
#include "waveform/models/link/tally.h"

#include <stdlib.h>
#include <string.h>

// Batch b retransmits with the draws that start (b + 1) * 2^this into each lane of a stream. So no
// draw depends on how many batches overlap, or on any other frame's outcome.
enum { RETRANSMISSION_SHIFT = 96 };

// When the random bits are drawn that fill up a code block's last symbol.
typedef enum { PADDING_ALWAYS, PADDING_IF_NEEDED, PADDING_WITH_PAYLOAD } padding_draw_t;

typedef struct {
    ws_stream_t fading, noise;
} channel_draws_t;

// What is kept for a batch while it is under way.
typedef struct {
    uint32_t padding[WS_MAX_SYMBOL_BITS];
    channel_draws_t retransmission_draws;
} batch_state_t;

struct ws_link_simulator {
    ws_symbols_t symbols;
    ws_chain_t *chain;
    ws_constellation_t *constellation;
    ws_flat_channel_t channel;
    float noise_power;
    ws_awgn_modem_t awgn_modem;
    bool has_awgn_modem; // if so, it gives the soft bits in place of the three above
    size_t symbol_bits, info_bits, padding_bits;
    padding_draw_t padding_draw;
    uint64_t block_frames;
    bool counts_transmissions;
    bool are_symbols_info_bits; // so their errors need not be counted twice

    const ws_block_t *block;
    ws_stream_t data;
    channel_draws_t first_draws;
    batch_state_t batches[WS_MAX_CHAIN_BATCHES];

    // Of the transmission that is being received.
    const ws_chain_batch_t *batch;
    const uint32_t *sent;
    channel_draws_t *draws;
    uint32_t padded[WS_MAX_RUN_BITS + WS_MAX_SYMBOL_BITS];
};

static ws_flat_channel_t channel_of(const ws_params_t *params, double noise_power) {
    switch (ws_params_integer(params, ws_link_key(WS_LINK_CHANNEL))) {
    case WS_LINK_RAYLEIGH:
        return ws_rician_channel(noise_power, 0);
    case WS_LINK_RICIAN:
        return ws_rician_channel(
            noise_power, ws_from_db(ws_params_real(params, ws_link_key(WS_LINK_K_FACTOR_DB))));
    default:
        return ws_awgn_channel(noise_power);
    }
}

// The three ways are equally good, but the stored results of two codes rest on the other two.
static padding_draw_t padding_draw_of(const ws_channel_code_t *code) {
    return strcmp(code->name, "none") == 0   ? PADDING_WITH_PAYLOAD
           : strcmp(code->name, "conv") == 0 ? PADDING_IF_NEEDED
                                             : PADDING_ALWAYS;
}

ws_link_simulator_t *ws_link_simulator_new(const ws_params_t *params, ws_error_t *error) {
    ws_codec_t *codec = ws_coding_codec(params, error);
    if (!codec)
        return NULL;
    const double noise_power = ws_from_db(-ws_params_real(params, ws_link_key(WS_LINK_ESN0_DB)));
    const size_t symbol_bits = ws_coding_symbol_bits(params);
    ws_link_simulator_t *self = ws_alloc(1, sizeof *self);
    self->constellation = ws_named_constellation(ws_coding_size(params, WS_CODING_MODULATION));
    self->channel = channel_of(params, noise_power);
    self->noise_power = (float)noise_power;
    self->has_awgn_modem = ws_awgn_modem_init(&self->awgn_modem, self->constellation,
                                              &self->channel, self->noise_power);
    self->symbol_bits = symbol_bits;
    self->info_bits = codec->framing.payload_bits;
    self->padding_bits = ws_coding_frame_symbols(params) * symbol_bits - ws_codec_sent_bits(codec);
    self->padding_draw = padding_draw_of(codec->code);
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
    ws_constellation_destroy(simulator->constellation);
    free(simulator);
}

static void open_draws(channel_draws_t *draws, const ws_xoshiro_t *entry) {
    ws_stream_open(&draws->fading, entry, WS_STREAM_FADING);
    ws_stream_open(&draws->noise, entry, WS_STREAM_NOISE);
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
    self->draws = batch->harq->transmission == 0
                      ? &self->first_draws
                      : &self->batches[batch->buffer].retransmission_draws;
    if (batch->harq->transmission == 1) {
        ws_xoshiro_t entry = self->block->entry;
        ws_xoshiro_jump(&entry, batch->index + 1, RETRANSMISSION_SHIFT);
        open_draws(self->draws, &entry);
    }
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

static void send_symbols(ws_link_simulator_t *self, const uint32_t *bits, size_t rows) {
    ws_constellation_map(self->constellation, bits, rows, &self->symbols);
    ws_flat_channel_apply(&self->channel, &self->draws->fading, &self->draws->noise,
                          &self->symbols);
}

static void demap(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    ws_link_simulator_t *self = context;
    size_t rows = 0;
    const uint32_t *bits = whole_symbols(self, first, count, &rows);
    if (self->has_awgn_modem) {
        ws_awgn_modem_send(&self->awgn_modem, &self->draws->noise, bits, rows, llrs);
        return;
    }
    send_symbols(self, bits, rows);
    ws_constellation_demap(self->constellation, &self->symbols, self->noise_power, llrs);
}

static void count_symbols(ws_cell_t *tally, size_t symbols, const uint32_t errors[WS_BATCH],
                          size_t frame_count) {
    uint64_t sum = 0;
    for (size_t frame = 0; frame < frame_count; frame++)
        sum += errors[frame];
    tally[WS_LINK_SYMBOLS].count += frame_count * symbols;
    tally[WS_LINK_SYMBOL_ERRORS].count += sum;
}

static void decide(void *context, size_t first, size_t count, uint32_t *bits) {
    ws_link_simulator_t *self = context;
    size_t rows = 0;
    const uint32_t *sent = whole_symbols(self, first, count, &rows);
    send_symbols(self, sent, rows);
    ws_constellation_decide(self->constellation, &self->symbols, bits);
    if (self->are_symbols_info_bits)
        return;
    uint32_t errors[WS_BATCH];
    ws_batch_count_errors(sent, bits, self->symbols.rows, self->symbol_bits, errors);
    count_symbols(self->block->tally, self->symbols.rows, errors, self->batch->frame_count);
}

static void tally_transmission(void *context, const ws_chain_batch_t *batch) {
    const ws_link_simulator_t *self = context;
    const ws_harq_process_t *harq = batch->harq;
    ws_cell_t *tally = self->block->tally;
    if (self->are_symbols_info_bits)
        count_symbols(tally, self->info_bits, batch->bit_errors, batch->frame_count);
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
    open_draws(&simulator->first_draws, &block->entry);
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
