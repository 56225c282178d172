// The signal path of a link: source, encoder, interleaver, modem, channel, decoder, error count.
#pragma once

#include "waveform/dsp/flat_channel.h"
#include "waveform/dsp/modem.h"
#include "waveform/fec/conv_code.h"
#include "waveform/model.h"

// The link's own cells in a tally; they stay zero with a code.
enum { WS_LINK_SYMBOLS = WS_STANDARD_CELLS, WS_LINK_SYMBOL_ERRORS };

typedef struct {
    ws_modulation_t modulation;
    size_t info_bits, coded_bits;
    const ws_conv_code_t *code; // NULL for none
    bool is_interleaved;
    ws_flat_channel_t channel;
    float noise_power;
    uint64_t block_frames;
} ws_link_config_t;

typedef struct ws_link_chain ws_link_chain_t;

ws_link_chain_t *ws_link_chain_new(const ws_link_config_t *config);
void ws_link_chain_destroy(ws_link_chain_t *chain);
void ws_link_chain_run(ws_link_chain_t *chain, const ws_block_t *block);
