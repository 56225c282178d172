// An LDPC code from the user's own parity-check matrix, as `code = alist`.
#include "waveform/ldpc/alist.h"
#include "common/memory.h"
#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/ldpc/column_set.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_alist_channel_code;

// Returns a flag for each column, to be freed, or NULL on failure.
static bool *unsent_columns(const ws_params_t *params, size_t columns, ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_UNSENT_COLUMNS);
    bool *is_unsent = ws_alloc(columns, sizeof *is_unsent);
    if (ws_column_set_parse(text, is_unsent, columns, error))
        return is_unsent;
    error->key = ws_coding_keys()[WS_CODING_UNSENT_COLUMNS].name;
    ws_error_prefix(error, "%s cannot be '%.60s'", error->key, text);
    free(is_unsent);
    return NULL;
}

// Gives the key its one spelling, and takes its columns off `sent_bits`.
static bool resolve_unsent(ws_params_t *params, const ws_alist_code_t *code, size_t *sent_bits,
                           ws_error_t *error) {
    const size_t columns = code->matrix->columns;
    bool *is_unsent = unsent_columns(params, columns, error);
    if (!is_unsent)
        return false;
    for (size_t column = 0; column < columns; column++)
        *sent_bits -= is_unsent[column];
    char *text = ws_column_set_format(is_unsent, columns);
    ws_params_unset(params, WS_CODING_UNSENT_COLUMNS);
    const bool ok = !*text || ws_params_parse(params, WS_CODING_UNSENT_COLUMNS, text, error);
    free(text);
    free(is_unsent);
    return ok && (*sent_bits >= code->info_bits ||
                  ws_fail_key(error, ws_coding_keys()[WS_CODING_UNSENT_COLUMNS].name,
                              "without columns %.60s, %zu bits are sent, which cannot carry the "
                              "matrix's %zu information bits",
                              ws_params_text(params, WS_CODING_UNSENT_COLUMNS), *sent_bits,
                              code->info_bits));
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_attachment_t *file = ws_params_attachment(params, WS_CODING_MATRIX);
    if (!file)
        return ws_fail_key(error, "code", "code = alist needs matrix = FILE");
    const ws_alist_code_t *code = ws_attachment_contents(file, &ws_alist_format, error);
    if (!code || !ws_ldpc_resolve_decoder(params, traits, error))
        return false;
    traits->decoding_ns = ws_ldpc_decoding_ns(params, ws_ldpc_matrix_ones(code->matrix));
    size_t sent_bits = code->matrix->columns;
    return (!ws_params_is_set(params, WS_CODING_UNSENT_COLUMNS) ||
            resolve_unsent(params, code, &sent_bits, error)) &&
           ws_coding_derive(params, WS_CODING_CODED_BITS, sent_bits, "the matrix", error) &&
           ws_coding_derive(params, WS_CODING_INFO_BITS, code->info_bits, "the matrix's rank",
                            error);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    ws_codec_t *codec = ws_ldpc_codec_of_file(&ws_alist_channel_code,
                                              ws_params_attachment(params, WS_CODING_MATRIX),
                                              ws_ldpc_options(params), error);
    if (!codec || codec->codeword_bits == ws_coding_size(params, WS_CODING_CODED_BITS))
        return codec;
    bool *is_unsent = unsent_columns(params, codec->codeword_bits, error);
    if (!is_unsent) {
        ws_codec_destroy(codec);
        return NULL;
    }
    ws_codec_puncture(codec, is_unsent);
    free(is_unsent);
    return codec;
}

const ws_channel_code_t ws_alist_channel_code = {
    .name = "alist",
    .keys = WS_LDPC_KEYS | WS_KEY_BIT(WS_CODING_MATRIX) | WS_KEY_BIT(WS_CODING_UNSENT_COLUMNS),
    .late_keys = WS_KEY_BIT(WS_CODING_TRANSMISSIONS),
    WS_LDPC_NO_OTHER_OWN_KEYS,
    .default_iterations = WS_LDPC_DEFAULT_ITERATIONS,
    .check = check,
    .create = create,
    WS_LDPC_FUNCTIONS,
};
