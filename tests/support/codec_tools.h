// A codec's first transmission, without a model around it.
#pragma once

#include "waveform/coding/codec.h"
#include "waveform/coding/coder.h"

// Writes the bits that the codec sends for a batch of payloads.
void encode_with(ws_codec_t *codec, const uint32_t *payload, uint32_t *sent);

// Writes the payloads that the codec decodes from a row of soft bits for each bit sent.
void decode_with(ws_codec_t *codec, const ws_llr_row_t *llrs, uint32_t *payload);

// Creates a coder and encodes random frames, which it draws from a stream that it opens.
ws_coder_t *random_batch(const char *settings, ws_stream_t *stream, uint32_t *info,
                         uint32_t *coded);

// Does the same, and writes the soft bits that BPSK on AWGN makes of them.
ws_coder_t *noisy_batch(const char *settings, double esn0_db, uint32_t *info, uint32_t *coded,
                        ws_llr_row_t *llrs);
