// The twelve LDPC codes of 802.11, as `code = wifi-ldpc` and for other models.
#pragma once

#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/ldpc/wifi_codes.h"

// Creates a codec that sends one whole codeword of this code.
ws_codec_t *ws_wifi_ldpc_codec_new(const ws_wifi_code_t *code, ws_ldpc_options_t options);
