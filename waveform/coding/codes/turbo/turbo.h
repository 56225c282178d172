// What the turbo codes share: the encoder and the decoder behind their tables, and the rules for
// their keys.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/fec/turbo/decoder.h"

#define WS_TURBO_KEYS                                                                              \
    (WS_KEY_BIT(WS_CODING_RATE) | WS_KEY_BIT(WS_CODING_ITERATIONS) | WS_KEY_BIT(WS_CODING_CRC))

extern const ws_param_t ws_extrinsic_scale_key;

// The part of a ws_channel_code_t that is the same for every turbo code.
#define WS_TURBO_FUNCTIONS                                                                         \
    .own_keys = &ws_extrinsic_scale_key, .own_key_count = 1,                                       \
    .decoders = WS_DECODER_BIT(WS_DECODER_MAX_LOG_MAP) | WS_DECODER_BIT(WS_DECODER_LOG_MAP),       \
    .encode = ws_turbo_codec_encode, .decode = ws_turbo_codec_decode,                              \
    .destroy = ws_turbo_codec_free_state, .finish = ws_turbo_codec_finish,                         \
    .select_block = ws_turbo_codec_select_block, .watch = ws_turbo_codec_watch

// The code blocks of a frame, as LTE has them. The first `short_blocks` have `short_code`, and the
// very first starts with the filler bits.
typedef struct {
    ws_turbo_code_t *code, *short_code;
    size_t short_blocks, filler_bits;
    size_t block_bits; // of the codec's framing; a block's data are the last of them
    ws_crc_t crc;      // that ends each block
} ws_turbo_blocks_t;

// Sets the decoder's defaults, and the time to decode so many blocks' bits on 8 states.
void ws_turbo_resolve_decoder(ws_params_t *params, size_t trellis_bits, ws_code_traits_t *traits);

// Creates a codec of one block without a CRC, with the decoder that the keys give. It takes over
// the codes.
ws_codec_t *ws_turbo_codec_new(const ws_channel_code_t *code, const ws_turbo_blocks_t *blocks,
                               const ws_params_t *params);

// Serves as the table's `select_block`.
void ws_turbo_codec_select_block(void *state, size_t block);

// Serves as the table's `encode`.
void ws_turbo_codec_encode(void *state, const uint32_t *info, uint32_t *codeword);

// Serves as the table's `decode`.
void ws_turbo_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding);

// Serves as the table's `finish`.
void ws_turbo_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding);

// Serves as the table's `watch`.
void ws_turbo_codec_watch(void *state, const atomic_bool *is_abandoned);

// Serves as the table's `destroy`.
void ws_turbo_codec_free_state(void *state);
