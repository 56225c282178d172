// What the codes `polar` and `nr-polar` share.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/fec/polar/decoder.h"

#define WS_POLAR_LIST_SIZE_KEY                                                                     \
    .name = "list_size", .type = WS_PARAM_INTEGER, .min = 1, .max = WS_POLAR_MAX_LIST_SIZE,        \
    .default_help = "1 with polar, 8 with nr-polar",                                               \
    .help = "paths that the decoder keeps; 1 is plain successive cancellation"

#define WS_POLAR_CRC_ATTEMPTS_KEY                                                                  \
    .name = "crc_attempts", .type = WS_PARAM_INTEGER, .min = 1, .max = WS_POLAR_MAX_LIST_SIZE,     \
    .default_help = "the whole list; at most 8 on the downlink of nr-polar",                       \
    .help = "how many of the list's best paths are tried against the CRC"

// The entries of a code's table that go with ws_polar_codec_new.
#define WS_POLAR_CODEC_FUNCTIONS                                                                   \
    .decoders = WS_DECODER_BIT(WS_DECODER_MIN_SUM) | WS_DECODER_BIT(WS_DECODER_SUM_PRODUCT),       \
    .encode = ws_polar_codec_encode, .decode = ws_polar_codec_decode,                              \
    .finish = ws_polar_codec_finish, .watch = ws_polar_codec_watch,                                \
    .destroy = ws_polar_codec_free_state

// Sets info_bits and coded_bits from any two of them and the rate. The rate is 1/2 unless they say
// otherwise, and if neither size is given, coded_bits is the usual one.
bool ws_polar_resolve_sizes(ws_params_t *params, size_t usual_coded_bits, ws_error_t *error);

// Gives list_size and crc_attempts their defaults. The second stays unset while it sets no limit.
void ws_polar_resolve_list(ws_params_t *params, size_t usual_list_size, size_t usual_attempts);

// Returns a rough time to decode a code block whose mother code has this length.
double ws_polar_decoding_ns(const ws_params_t *params, size_t length, unsigned crc_bits);

// Creates the codec of one code block with its CRC, and takes over the polar code. The codeword is
// that of the mother code, followed by `extra_zeros`.
ws_codec_t *ws_polar_codec_new(const ws_channel_code_t *table, ws_polar_code_t *code,
                               size_t extra_zeros, const ws_params_t *params);

// Encodes a batch; see ws_channel_code_t.
void ws_polar_codec_encode(void *state, const uint32_t *info, uint32_t *codeword);

// Starts to decode a batch.
void ws_polar_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding);

// Ends the decoding of a batch.
void ws_polar_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding);

// Tells the decoder of the flag that abandons its work.
void ws_polar_codec_watch(void *state, const atomic_bool *is_abandoned);

// Frees the state.
void ws_polar_codec_free_state(void *state);
