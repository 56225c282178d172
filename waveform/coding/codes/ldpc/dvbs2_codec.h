// The encoders and decoders behind the table of `code = dvbs2`: the outer BCH code, if it is used,
// and the LDPC code.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/ldpc/dvbs2/codes.h"
#include "waveform/ldpc/options.h"

// Creates a codec that sends its codewords in their order.
ws_codec_t *ws_dvbs2_codec_new(const ws_channel_code_t *table, const ws_dvbs2_code_t *code,
                               bool has_outer_code, const ws_ldpc_options_t *options);

// Serves as the table's `encode`.
void ws_dvbs2_codec_encode(void *state, const uint32_t *info, uint32_t *codeword);

// Serves as the table's `decode`.
void ws_dvbs2_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding);

// Serves as the table's `watch`.
void ws_dvbs2_codec_watch(void *state, const atomic_bool *is_abandoned);

// Serves as the table's `destroy`.
void ws_dvbs2_codec_free_state(void *state);
