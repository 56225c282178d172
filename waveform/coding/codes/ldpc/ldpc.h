// What the LDPC codes share: the encoder and the decoders behind their tables, and the rules for
// their sizes.
#pragma once

#include "waveform/coding/codes/ldpc/ldpc_keys.h"

// The part of a ws_channel_code_t that is the same for every LDPC code.
#define WS_LDPC_FUNCTIONS                                                                          \
    .decoders = WS_LDPC_DECODERS, .encode = ws_ldpc_codec_encode, .decode = ws_ldpc_codec_decode,  \
    .destroy = ws_ldpc_codec_free_state, .finish = ws_ldpc_codec_finish,                           \
    .watch = ws_ldpc_codec_watch

// An encoder that uses a code's structure, in place of the one that is derived from its matrix.
typedef struct {
    // Fills in the parity bits of a batch of codewords.
    void (*encode)(const void *tables, uint32_t *codewords);
    void *tables; // which the codec releases with free()
} ws_ldpc_special_encoder_t;

// A code whose codeword is its information, then any filler zeros, and then its parity.
typedef struct {
    size_t info_bits, filler_bits;
    // The checks that decode each transmission together with those before it. NULL, or the end of
    // the array, stands for the same as before. The last matrix also serves the encoder.
    ws_ldpc_matrix_t *matrices[WS_MAX_TRANSMISSIONS];
    ws_ldpc_special_encoder_t special_encoder; // optional
} ws_systematic_ldpc_t;

// Returns a rough time to decode a frame whose matrix has so many ones.
double ws_ldpc_decoding_ns(const ws_params_t *params, size_t ones);

// Returns roughly the ones in a standard's matrix for the sizes that the keys give.
size_t ws_ldpc_usual_ones(const ws_params_t *params);

// Starts the message that a standard has no code with the sizes and the rate that are set.
void ws_ldpc_refuse_sizes(const ws_params_t *params, const char *standard, ws_error_t *error);

// Creates a codec that takes over the matrices, even if it fails. Returns NULL on failure.
ws_codec_t *ws_ldpc_codec_new(const ws_channel_code_t *code, const ws_systematic_ldpc_t *ldpc,
                              ws_ldpc_options_t options, ws_error_t *error);

// Creates a codec for a matrix that may have redundant rows, with information in its first
// `leading_columns` and wherever else its rank leaves room. The encoder meets the checks of
// `encoder_matrix`, unless that is NULL. It takes over both matrices, and returns NULL on failure.
ws_codec_t *ws_ldpc_codec_of_matrix(const ws_channel_code_t *code, ws_ldpc_matrix_t *matrix,
                                    ws_ldpc_matrix_t *encoder_matrix, size_t leading_columns,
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
