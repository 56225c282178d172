#include "waveform/models/link/chain.h"

#include "waveform/fec/conv.h"
#include "waveform/models/link/shuffle.h"

#include <stdlib.h>

struct ws_link_chain {
    ws_symbols_t symbols;
    ws_link_config_t config;
    size_t symbol_bits, frame_symbols;
    ws_stream_t data;
    ws_link_draws_t draws;

    uint32_t *sent;    // a frame's bits as they are mapped, filled up to whole symbols
    uint32_t *decoded; // without a code, laid out like `sent`

    // With a code only.
    ws_conv_t *conv;
    uint32_t *info, *coded;
    uint32_t *order; // the coded bit that is sent in each place; NULL without an interleaver
    ws_llr_row_t *llrs, *symbol_llrs;
};

ws_link_chain_t *ws_link_chain_new(const ws_link_config_t *config) {
    ws_link_chain_t *chain = ws_alloc(1, sizeof *chain);
    chain->config = *config;
    chain->config.code = NULL; // the caller's, and not needed again
    chain->config.puncturing = NULL;
    chain->symbol_bits = ws_bits_per_symbol(config->path.modulation);
    chain->frame_symbols = WS_DIVIDE_UP(config->coded_bits, chain->symbol_bits);
    const size_t sent_bits = chain->frame_symbols * chain->symbol_bits;
    chain->sent = ws_alloc(sent_bits, sizeof(uint32_t));
    chain->decoded = ws_alloc(sent_bits, sizeof(uint32_t));
    if (config->code) {
        chain->conv = ws_conv_new_punctured(config->code, config->puncturing, config->info_bits);
        chain->info = ws_alloc(config->info_bits, sizeof(uint32_t));
        chain->llrs = ws_alloc(sent_bits, sizeof(ws_llr_row_t));
    }
    if (config->is_interleaved) {
        chain->order = ws_plain_order(sent_bits);
        ws_shuffle(chain->order, config->coded_bits);
        chain->coded = ws_alloc(config->coded_bits, sizeof(uint32_t));
        chain->symbol_llrs = ws_alloc(WS_SYMBOL_ROWS * chain->symbol_bits, sizeof(ws_llr_row_t));
    }
    return chain;
}

void ws_link_chain_destroy(ws_link_chain_t *chain) {
    if (!chain)
        return;
    ws_conv_destroy(chain->conv);
    free(chain->sent);
    free(chain->decoded);
    free(chain->info);
    free(chain->coded);
    free(chain->order);
    free(chain->llrs);
    free(chain->symbol_llrs);
    free(chain);
}

static void receive_soft_bits(ws_link_chain_t *chain, size_t first_bit) {
    const ws_link_config_t *config = &chain->config;
    ws_demap(config->path.modulation, &chain->symbols, config->path.noise_power,
             chain->order ? chain->symbol_llrs : chain->llrs + first_bit);
    for (size_t i = 0; chain->order && i < chain->symbols.rows * chain->symbol_bits; i++)
        chain->llrs[chain->order[first_bit + i]] = chain->symbol_llrs[i];
}

// From `sent` to `llrs` with a code, or to `decoded` without.
static void transmit(ws_link_chain_t *chain) {
    const ws_link_config_t *config = &chain->config;
    for (size_t first = 0; first < chain->frame_symbols; first += WS_SYMBOL_ROWS) {
        const size_t first_bit = first * chain->symbol_bits;
        ws_link_path_send(&config->path, &chain->draws, chain->sent + first_bit,
                          WS_MIN(chain->frame_symbols - first, (size_t)WS_SYMBOL_ROWS),
                          &chain->symbols);
        if (chain->conv)
            receive_soft_bits(chain, first_bit);
        else
            ws_decide(config->path.modulation, &chain->symbols, chain->decoded + first_bit);
    }
}

static void run_coded_batch(ws_link_chain_t *chain, uint32_t bit_errors[WS_BATCH]) {
    const ws_link_config_t *config = &chain->config;
    ws_stream_words(&chain->data, chain->info, config->info_bits);
    ws_conv_encode(chain->conv, chain->info, chain->order ? chain->coded : chain->sent);
    for (size_t i = 0; chain->order && i < config->coded_bits; i++)
        chain->sent[i] = chain->coded[chain->order[i]];
    ws_stream_words(&chain->data, chain->sent + config->coded_bits,
                    chain->frame_symbols * chain->symbol_bits - config->coded_bits);
    transmit(chain);
    ws_conv_decode(chain->conv, chain->llrs, chain->decoded);
    ws_batch_count_errors(chain->info, chain->decoded, config->info_bits, 1, bit_errors);
}

static void run_uncoded_batch(ws_link_chain_t *chain, size_t frames, uint32_t bit_errors[WS_BATCH],
                              ws_cell_t *tally) {
    ws_stream_words(&chain->data, chain->sent, chain->frame_symbols * chain->symbol_bits);
    transmit(chain);
    ws_batch_count_errors(chain->sent, chain->decoded, chain->config.info_bits, 1, bit_errors);

    uint32_t symbol_errors[WS_BATCH];
    if (chain->symbol_bits > 1)
        ws_batch_count_errors(chain->sent, chain->decoded, chain->frame_symbols, chain->symbol_bits,
                              symbol_errors);
    tally[WS_LINK_SYMBOLS].count += frames * chain->frame_symbols;
    for (size_t frame = 0; frame < frames; frame++)
        tally[WS_LINK_SYMBOL_ERRORS].count +=
            chain->symbol_bits > 1 ? symbol_errors[frame] : bit_errors[frame];
}

void ws_link_chain_run(ws_link_chain_t *chain, const ws_block_t *block) {
    const ws_link_config_t *config = &chain->config;
    ws_stream_open(&chain->data, &block->entry, WS_STREAM_DATA);
    ws_link_draws_open(&chain->draws, &block->entry);
    for (uint64_t first = 0; first < config->block_frames && !ws_block_is_abandoned(block);
         first += WS_BATCH) {
        const size_t frames = WS_MIN(config->block_frames - first, (uint64_t)WS_BATCH);
        uint32_t bit_errors[WS_BATCH];
        if (chain->conv)
            run_coded_batch(chain, bit_errors);
        else
            run_uncoded_batch(chain, frames, bit_errors, block->tally);
        for (size_t frame = 0; frame < frames; frame++)
            ws_block_frame(block, config->info_bits, bit_errors[frame], bit_errors[frame] > 0);
    }
}
