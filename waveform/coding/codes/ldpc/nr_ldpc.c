#include "waveform/coding/codes/ldpc/nr_ldpc.h"

#include "common/memory.h"

#include <stdlib.h>

// Returns the column that each bit of one transmission carries.
static uint32_t *order_of(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation,
                          size_t redundancy_version) {
    uint32_t *order = ws_alloc(allocation->coded_bits, sizeof *order);
    for (size_t block = 0, first = 0; block < code->framing.blocks; block++) {
        const size_t count =
            ws_nr_block_sent_bits(code, allocation->coded_bits, allocation->symbol_bits, block);
        ws_nr_sent_columns(code, redundancy_version, count,
                           allocation->is_interleaved ? allocation->symbol_bits : 1, order + first);
        first += count;
    }
    return order;
}

// Returns whether a column is sent for the first time.
static bool mark_sent(const uint32_t *order, size_t count, bool *is_sent) {
    bool has_news = false;
    for (size_t i = 0; i < count; i++) {
        has_news |= !is_sent[order[i]];
        is_sent[order[i]] = true;
    }
    return has_news;
}

ws_codec_t *ws_nr_codec_new(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation,
                            ws_ldpc_options_t options, ws_error_t *error) {
    const size_t block_bits = code->framing.block_bits, count = allocation->transmission_count;
    ws_systematic_ldpc_t ldpc = {.info_bits = block_bits,
                                 .filler_bits =
                                     code->graph->info_columns * code->lifting - block_bits};
    uint32_t *orders[WS_MAX_TRANSMISSIONS];
    bool *is_sent = ws_alloc(ws_nr_columns(code), sizeof *is_sent);
    for (size_t i = 0; i < count; i++) {
        orders[i] = order_of(code, allocation, allocation->redundancy_versions[i]);
        if (mark_sent(orders[i], allocation->coded_bits, is_sent) || i == 0)
            ldpc.matrices[i] = ws_nr_matrix(code, is_sent);
    }
    free(is_sent);

    ws_codec_t *codec = ws_ldpc_codec_new(&ws_nr_ldpc_channel_code, &ldpc, options, error);
    if (!codec) {
        for (size_t i = 0; i < count; i++)
            free(orders[i]);
        return NULL;
    }
    ws_codec_set_framing(codec, code->framing);
    for (size_t block = 0; block < code->framing.blocks; block++)
        codec->block_starts[block + 1] =
            codec->block_starts[block] +
            ws_nr_block_sent_bits(code, allocation->coded_bits, allocation->symbol_bits, block);
    codec->transmission_count = count;
    for (size_t i = 0; i < count; i++)
        codec->orders[i] = orders[i];
    return codec;
}
