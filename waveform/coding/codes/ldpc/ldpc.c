#include "waveform/coding/codes/ldpc/ldpc.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/alist.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t info_bits, filler_bits;
    const uint32_t *info_columns;                      // NULL if they are the first
    const ws_ldpc_encoder_t *encoder;                  // NULL if there is a special one
    ws_ldpc_decoder_t *decoders[WS_MAX_TRANSMISSIONS]; // neighbours with one matrix share one

    // What it owns besides the decoders.
    ws_ldpc_matrix_t *matrices[WS_MAX_TRANSMISSIONS];
    ws_ldpc_encoder_t *own_encoder;
    ws_ldpc_special_encoder_t special_encoder;
    ws_attachment_t *file;
} ldpc_state_t;

double ws_ldpc_decoding_ns(const ws_params_t *params, size_t ones) {
    const ws_ldpc_options_t options = ws_ldpc_options(params);
    // Most of a sweep's frames lie low on its curves, where they take few iterations.
    const double iterations = fmin(options.max_iterations, options.is_flooding ? 12 : 6);
    if (ws_ldpc_is_hardware(&options))
        return (double)ones * iterations * 0.12;
    return (double)ones * iterations * (options.rule == WS_LDPC_MIN_SUM ? 0.06 : 0.7);
}

size_t ws_ldpc_usual_ones(const ws_params_t *params) {
    enum { COLUMN_WEIGHT = 4 };
    return COLUMN_WEIGHT * WS_MAX(ws_coding_size(params, WS_CODING_CODED_BITS),
                                  ws_coding_size(params, WS_CODING_INFO_BITS));
}

void ws_ldpc_refuse_sizes(const ws_params_t *params, const char *standard, ws_error_t *error) {
    ws_error_set(error, NULL, "%s has no LDPC code with", standard);
    const size_t keys[] = {WS_CODING_RATE, WS_CODING_CODED_BITS, WS_CODING_INFO_BITS};
    for (size_t i = WS_COUNT_OF(keys); i-- > 0;)
        if (ws_params_is_set(params, keys[i])) {
            ws_text_append(error->text, sizeof error->text, "%s %s = %s", error->key ? " and" : "",
                           ws_coding_keys()[keys[i]].name, ws_params_text(params, keys[i]));
            error->key = error->key ? error->key : ws_coding_keys()[keys[i]].name;
        }
}

static void add_decoder(ldpc_state_t *state, size_t first_transmission,
                        const ws_ldpc_matrix_t *matrix, size_t output_columns,
                        ws_ldpc_options_t options) {
    ws_ldpc_decoder_t *decoder = ws_ldpc_decoder_with_options(matrix, output_columns, &options);
    for (size_t i = first_transmission; i < WS_MAX_TRANSMISSIONS; i++)
        state->decoders[i] = decoder;
}

ws_codec_t *ws_ldpc_codec_new(const ws_channel_code_t *code, const ws_systematic_ldpc_t *ldpc,
                              ws_ldpc_options_t options, ws_error_t *error) {
    ldpc_state_t *state = ws_alloc(1, sizeof *state);
    state->info_bits = ldpc->info_bits;
    state->filler_bits = ldpc->filler_bits;
    const ws_ldpc_matrix_t *last = ldpc->matrices[0];
    for (size_t i = 0; i < WS_MAX_TRANSMISSIONS; i++)
        if (ldpc->matrices[i]) {
            last = state->matrices[i] = ldpc->matrices[i];
            add_decoder(state, i, last, ldpc->info_bits, options);
        }
    state->special_encoder = ldpc->special_encoder;
    if (!state->special_encoder.encode)
        state->encoder = state->own_encoder =
            ws_ldpc_encoder_new(last, ldpc->info_bits + ldpc->filler_bits, error);
    if (state->encoder || state->special_encoder.encode)
        return ws_codec_new(code, state, ldpc->info_bits, last->columns);
    ws_ldpc_codec_free_state(state);
    return NULL;
}

// Completes a state that has its encoder, which decides where the information goes.
static ws_codec_t *codec_of_encoder(const ws_channel_code_t *code, ldpc_state_t *state,
                                    const ws_ldpc_matrix_t *matrix, ws_ldpc_options_t options) {
    const uint32_t *columns = ws_ldpc_encoder_info_columns(state->encoder, &state->info_bits);
    ws_codec_t *codec = ws_codec_new(code, state, state->info_bits, matrix->columns);
    codec->decoded_bits = columns[state->info_bits - 1] + 1;
    if (codec->decoded_bits > state->info_bits)
        codec->info_positions = state->info_columns = columns;
    add_decoder(state, 0, matrix, codec->decoded_bits, options);
    return codec;
}

ws_codec_t *ws_ldpc_codec_of_matrix(const ws_channel_code_t *code, ws_ldpc_matrix_t *matrix,
                                    ws_ldpc_matrix_t *encoder_matrix, size_t leading_columns,
                                    ws_ldpc_options_t options, ws_error_t *error) {
    ldpc_state_t *state = ws_alloc(1, sizeof *state);
    *state = (ldpc_state_t){.matrices = {matrix, encoder_matrix}};
    state->encoder = state->own_encoder =
        ws_ldpc_encoder_new(encoder_matrix ? encoder_matrix : matrix, leading_columns, error);
    if (state->encoder)
        return codec_of_encoder(code, state, matrix, options);
    ws_ldpc_codec_free_state(state);
    return NULL;
}

ws_codec_t *ws_ldpc_codec_of_file(const ws_channel_code_t *code, ws_attachment_t *file,
                                  ws_ldpc_options_t options, ws_error_t *error) {
    const ws_alist_code_t *alist = ws_attachment_contents(file, &ws_alist_format, error);
    if (!alist)
        return NULL;
    ldpc_state_t *state = ws_alloc(1, sizeof *state);
    *state = (ldpc_state_t){.encoder = alist->encoder, .file = ws_attachment_keep(file)};
    return codec_of_encoder(code, state, alist->matrix, options);
}

void ws_ldpc_codec_encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const ldpc_state_t *ldpc = state;
    if (ldpc->info_columns) {
        for (size_t i = 0; i < ldpc->info_bits; i++)
            codeword[ldpc->info_columns[i]] = info[i];
    } else {
        memcpy(codeword, info, ldpc->info_bits * sizeof *info);
        memset(codeword + ldpc->info_bits, 0, ldpc->filler_bits * sizeof *info);
    }
    if (ldpc->encoder)
        ws_ldpc_encode(ldpc->encoder, codeword);
    else
        ldpc->special_encoder.encode(ldpc->special_encoder.tables, codeword);
}

void ws_ldpc_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                          size_t transmission, ws_decoding_t *decoding) {
    const ldpc_state_t *ldpc = state;
    ws_ldpc_decoder_submit(ldpc->decoders[transmission], llrs, frames, decoding);
}

void ws_ldpc_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding) {
    const ldpc_state_t *ldpc = state;
    ws_ldpc_decoder_finish(ldpc->decoders[transmission], decoding);
}

void ws_ldpc_codec_watch(void *state, const atomic_bool *is_abandoned) {
    const ldpc_state_t *ldpc = state;
    for (size_t i = 0; i < WS_MAX_TRANSMISSIONS; i++)
        ws_ldpc_decoder_watch(ldpc->decoders[i], is_abandoned);
}

void ws_ldpc_codec_free_state(void *state) {
    ldpc_state_t *ldpc = state;
    ws_ldpc_encoder_destroy(ldpc->own_encoder);
    free(ldpc->special_encoder.tables);
    for (size_t i = WS_MAX_TRANSMISSIONS; i-- > 0;) {
        if (i == 0 || ldpc->decoders[i] != ldpc->decoders[i - 1])
            ws_ldpc_decoder_destroy(ldpc->decoders[i]);
        ws_ldpc_matrix_destroy(ldpc->matrices[i]);
    }
    ws_attachment_release(ldpc->file);
    free(ldpc);
}
