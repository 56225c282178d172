// The channel code of a data field: the BCC, or the LDPC encoding process with its shortening,
// puncturing and repetition. IEEE Std 802.11ax-2021, clause 27.3.12.5.
#pragma once

#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/models/wifi/ppdu/packet.h"

// Returns how many coded bits the payload depends on. Codewords of padding alone are left out.
size_t ws_wifi_useful_coded_bits(const ws_wifi_packet_t *packet);

// Creates the codec that sends the useful coded bits. Its frame is the scrambled data field from
// the start to at least the payload's end, without the BCC's tail.
ws_codec_t *ws_wifi_codec_new(const ws_wifi_packet_t *packet, ws_ldpc_options_t options);
