// Takes a batch's coded bits to their soft bits at the receiver: through the mapper, the MIMO link,
// the noise, the equaliser and the demapper. It finishes all symbols of one tone before the next
// tone, so that the tone's matrices stay in the cache.
#pragma once

#include "waveform/model.h"
#include "waveform/models/wifi/mimo/mimo_link.h"
#include "waveform/models/wifi/mimo/sinr_matrix.h"
#include "waveform/models/wifi/ppdu/packet.h"

typedef struct ws_wifi_transceiver ws_wifi_transceiver_t;

// Creates a transceiver that sends only the OFDM symbols that hold the packet's first `coded_bits`.
// Random bits fill up the last of them.
ws_wifi_transceiver_t *ws_wifi_transceiver_new(const ws_wifi_packet_t *packet, size_t coded_bits,
                                               const ws_mimo_link_config_t *mimo_link);

// Frees the transceiver, which may be NULL.
void ws_wifi_transceiver_destroy(ws_wifi_transceiver_t *transceiver);

// Opens the random streams of a block. The block must stay valid until the next start.
void ws_wifi_transceiver_start(ws_wifi_transceiver_t *transceiver, const ws_block_t *block);

// What was received of a batch.
typedef struct {
    const ws_llr_row_t *llrs;
    const uint32_t *llr_indices; // coded bit n is llrs[llr_indices[n]]
    ws_real_row_t sinr_db;       // the mean over data tones and streams
} ws_wifi_reception_t;

// Sends a batch through newly drawn channels, and returns what is received, which is valid until
// the next call. Fills in `sinrs` too, unless it is NULL.
const ws_wifi_reception_t *ws_wifi_transceiver_send(ws_wifi_transceiver_t *transceiver,
                                                    const uint32_t *coded, ws_sinr_matrix_t *sinrs);

// Returns which of a symbol's input bits, for the modem of dsp/, is bit `label_bit` of an 802.11
// constellation point. With its bits in this order and inverted, that modem has the constellations
// of 802.11.
size_t ws_wifi_modem_bit(ws_modulation_t modulation, size_t label_bit);
