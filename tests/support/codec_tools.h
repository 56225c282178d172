// A codec's first transmission, without a model around it.
#pragma once

#include "waveform/coding/codec.h"

// Writes the bits that the codec sends for a batch of payloads.
void encode_with(ws_codec_t *codec, const uint32_t *payload, uint32_t *sent);

// Writes the payloads that the codec decodes from a row of soft bits for each bit sent.
void decode_with(ws_codec_t *codec, const ws_llr_row_t *llrs, uint32_t *payload);
