// From a batch's coded bits to their soft bits: mapper, paths, noise, equaliser and demapper. It
// takes one tone through all its symbols, so that the tone's matrices stay in the cache.
#pragma once

#include "waveform/model.h"
#include "waveform/models/wifi/mimo/mimo_link.h"
#include "waveform/models/wifi/mimo/sinr_matrix.h"
#include "waveform/models/wifi/ppdu/packet.h"

typedef struct ws_wifi_transceiver ws_wifi_transceiver_t;

// It sends the symbols that hold the first `coded_bits`, and fills them up with random bits.
ws_wifi_transceiver_t *ws_wifi_transceiver_new(const ws_wifi_packet_t *packet, size_t coded_bits,
                                               const ws_mimo_link_config_t *mimo_link);
void ws_wifi_transceiver_destroy(ws_wifi_transceiver_t *transceiver);

// The block must last until the next start.
void ws_wifi_transceiver_start(ws_wifi_transceiver_t *transceiver, const ws_block_t *block);

// It lasts until the next batch.
typedef struct {
    const ws_llr_row_t *llrs;
    const uint32_t *llr_indices; // of each coded bit among `llrs`
    ws_real_row_t sinr_db;       // the mean over data tones and streams
} ws_wifi_reception_t;

// It fills in `sinrs`, which may be NULL.
const ws_wifi_reception_t *ws_wifi_transceiver_send(ws_wifi_transceiver_t *transceiver,
                                                    const uint32_t *coded, ws_sinr_matrix_t *sinrs);

// The modem of dsp/ has the constellations of 802.11 if every bit is inverted, and bit `label_bit`
// of a point is given at this place.
size_t ws_wifi_modem_bit(ws_modulation_t modulation, size_t label_bit);
