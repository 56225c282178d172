// Which stream, tone and constellation bit carries each coded bit: the stream parser, the segment
// parser, and the BCC interleaver or the LDPC tone mapper. IEEE Std 802.11ax-2021, clauses
// 27.3.12.6 to 27.3.12.10.
#pragma once

#include "waveform/models/wifi/ppdu/packet.h"

typedef struct {
    size_t stream;
    size_t data_tone; // counted upwards in frequency
    size_t label_bit; // of the constellation point; those of I come first
} ws_wifi_bit_mapping_t;

// Returns where a coded bit is sent. `bit` counts the coded bits of one OFDM symbol.
ws_wifi_bit_mapping_t ws_wifi_map_bit(const ws_wifi_mode_t *mode, size_t bit);
