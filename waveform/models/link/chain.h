// The signal path of a link without a code or with a convolutional one: source, encoder,
// interleaver, modem, channel, decoder, error count.
#pragma once

#include "waveform/fec/puncturing.h"
#include "waveform/models/link/path.h"

typedef struct {
    ws_link_path_t path;
    size_t info_bits, coded_bits;
    const ws_conv_code_t *code;        // NULL for none
    const ws_puncturing_t *puncturing; // with a code
    bool is_interleaved;
    uint64_t block_frames;
} ws_link_config_t;

typedef struct ws_link_chain ws_link_chain_t;

ws_link_chain_t *ws_link_chain_new(const ws_link_config_t *config);
void ws_link_chain_destroy(ws_link_chain_t *chain);
void ws_link_chain_run(ws_link_chain_t *chain, const ws_block_t *block);
