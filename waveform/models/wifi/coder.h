// The channel code of a data field, for batches of packets: the BCC, or the LDPC encoding process
// with its shortening, puncturing and repetition.
#pragma once

#include "waveform/ldpc/decoder.h"
#include "waveform/models/wifi/packet.h"

// Several batches may be in the decoder at once, each in a slot, so that its lanes stay full.
enum { WS_CODER_SLOTS = 4 };

typedef struct ws_wifi_coder ws_wifi_coder_t;

ws_wifi_coder_t *ws_wifi_coder_new(const ws_wifi_packet_t *packet, ws_ldpc_rule_t rule,
                                   uint16_t max_iterations);
void ws_wifi_coder_destroy(ws_wifi_coder_t *coder);

// The coded bits on which the payload depends. Codewords of padding alone are left out.
size_t ws_wifi_useful_coded_bits(const ws_wifi_packet_t *packet);

// From the packet's `data_bits` to its useful coded bits. The BCC takes zeros for the tail.
void ws_wifi_encode(ws_wifi_coder_t *coder, const uint32_t *data, uint32_t *coded);

// As ws_ldpc_decoder_watch.
void ws_wifi_coder_watch(ws_wifi_coder_t *coder, const atomic_bool *is_abandoned);

// Starts on the frames whose bit is set. Coded bit i is llrs[places[i]].
void ws_wifi_decode_start(ws_wifi_coder_t *coder, size_t slot, const ws_llr_row_t *llrs,
                          const uint32_t *places, uint32_t frames);

typedef struct {
    uint32_t *data; // up to the payload's end at least; the caller's until the coder's next call
    uint64_t codewords, iterations; // of LDPC, over all frames
} ws_wifi_decoded_t;

ws_wifi_decoded_t ws_wifi_decode_finish(ws_wifi_coder_t *coder, size_t slot);
