// What the LDPC codes share: the encoder and the decoders behind their tables, and the rules for
// their keys.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/ldpc/decoder.h"

// The keys that choose the decoder.
#define WS_LDPC_KEYS WS_KEY_BIT(WS_CODING_ITERATIONS)

#define WS_LDPC_DECODERS                                                                           \
    (WS_DECODER_BIT(WS_DECODER_MIN_SUM) | WS_DECODER_BIT(WS_DECODER_SUM_PRODUCT))

enum { WS_LDPC_DEFAULT_ITERATIONS = 20 };

// The part of a ws_channel_code_t that is the same for every LDPC code.
#define WS_LDPC_FUNCTIONS                                                                          \
    .decoders = WS_LDPC_DECODERS, .default_iterations = WS_LDPC_DEFAULT_ITERATIONS,                \
    .encode = ws_ldpc_codec_encode, .decode = ws_ldpc_codec_decode,                                \
    .destroy = ws_ldpc_codec_free_state, .finish = ws_ldpc_codec_finish,                           \
    .watch = ws_ldpc_codec_watch

typedef struct {
    ws_ldpc_rule_t rule;
    uint16_t max_iterations;
} ws_ldpc_options_t;

// A code whose codeword is its information, then any filler zeros, and then its parity.
typedef struct {
    size_t info_bits, filler_bits;
    // The checks that decode each transmission together with those before it. NULL, or the end of
    // the array, stands for the same as before. The last matrix also serves the encoder.
    ws_ldpc_matrix_t *matrices[WS_MAX_TRANSMISSIONS];
} ws_systematic_ldpc_t;

// Returns the decoder's options that the keys give.
ws_ldpc_options_t ws_ldpc_options(const ws_params_t *params);

// Returns a rough time to decode a frame whose matrix has so many ones.
double ws_ldpc_decoding_ns(const ws_params_t *params, size_t ones);

// Returns roughly the ones in a standard's matrix for the sizes that the keys give.
size_t ws_ldpc_usual_ones(const ws_params_t *params);

// Returns whether the sizes have this rate, which need not divide them.
bool ws_ldpc_fits_rate(size_t info_bits, size_t coded_bits, ws_fraction_t rate);

// Sets the key `rate` if the sizes fit a usual one. Any other rate that is set only stands for the
// sizes that it gives, and so is no part of the point's identity.
void ws_ldpc_name_rate(ws_params_t *params);

// Creates a codec that takes over the matrices, even if it fails. Returns NULL on failure.
ws_codec_t *ws_ldpc_codec_new(const ws_channel_code_t *code, const ws_systematic_ldpc_t *ldpc,
                              ws_ldpc_options_t options, ws_error_t *error);

// Creates a codec for the matrix in an alist file, which it keeps. Returns NULL on failure.
ws_codec_t *ws_ldpc_codec_of_file(const ws_channel_code_t *code, ws_attachment_t *file,
                                  ws_ldpc_options_t options, ws_error_t *error);

// Serves as the table's `encode`.
void ws_ldpc_codec_encode(void *state, const uint32_t *info, uint32_t *codeword);

// Serves as the table's `decode`.
void ws_ldpc_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                          size_t transmission, ws_decoding_t *decoding);

// Serves as the table's `finish`.
void ws_ldpc_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding);

// Serves as the table's `watch`.
void ws_ldpc_codec_watch(void *state, const atomic_bool *is_abandoned);

// Serves as the table's `destroy`.
void ws_ldpc_codec_free_state(void *state);
