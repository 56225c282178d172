// The LDPC codes of CCSDS, as `code = ccsds-ldpc`.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/coding/rate_key.h"
#include "waveform/ldpc/ccsds/ar4ja_encoder.h"
#include "waveform/ldpc/ccsds/codes.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_ccsds_ldpc_channel_code;

// AR4JA's punctured columns make it slow to converge, and its published curves allow for that.
enum { DEFAULT_ITERATIONS = 100 };

// The standard calls C2 a code of rate 7/8, which neither of its forms has exactly.
static ws_fraction_t nominal_rate(const ws_ccsds_code_t *code) {
    return code->family == WS_CCSDS_C2 || code->family == WS_CCSDS_SHORTENED_C2
               ? ws_fraction(7, 8)
               : ws_fraction(code->info_bits, code->coded_bits);
}

static bool allows_rate(const ws_params_t *params, const ws_ccsds_code_t *code) {
    const ws_fraction_t rate = ws_params_fraction(params, WS_CODING_RATE);
    return !ws_params_is_set(params, WS_CODING_RATE) ||
           ws_fraction_compare(rate, nominal_rate(code)) == 0 ||
           ws_coding_fits_rate(code->info_bits, code->coded_bits, rate);
}

// Returns the first code that agrees with the keys that are set, or NULL.
static const ws_ccsds_code_t *ccsds_code(const ws_params_t *params) {
    for (size_t i = 0; i < WS_CCSDS_CODE_COUNT; i++) {
        const ws_ccsds_code_t *code = &ws_ccsds_codes[i];
        if (ws_coding_allows(params, WS_CODING_INFO_BITS, code->info_bits) &&
            ws_coding_allows(params, WS_CODING_CODED_BITS, code->coded_bits) &&
            allows_rate(params, code))
            return code;
    }
    return NULL;
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const ws_ccsds_code_t *code = ccsds_code(params);
    if (!code) {
        ws_ldpc_refuse_sizes(params, "CCSDS", error);
        ws_text_append(error->text, sizeof error->text,
                       "; it has info_bits = 1024, 4096 or 16384 at rate 1/2, 2/3 or 4/5 (AR4JA), "
                       "7136 or 7156 in coded_bits = 8160 or 8176 at rate 7/8 (C2), and 64, 128 or "
                       "256 at rate 1/2 (telecommand)");
        return false;
    }
    if (!ws_ldpc_resolve_decoder(params, traits, error))
        return false;
    ws_coding_set_default(params, WS_CODING_INFO_BITS, code->info_bits);
    ws_coding_set_default(params, WS_CODING_CODED_BITS, code->coded_bits);
    ws_params_set_fraction(params, WS_CODING_RATE, nominal_rate(code));
    traits->decoding_ns = ws_ldpc_decoding_ns(params, ws_ldpc_usual_ones(params));
    return true;
}

static void encode_ar4ja(const void *encoder, uint32_t *codewords) {
    ws_ar4ja_encode(encoder, codewords);
}

static ws_codec_t *ar4ja_codec(const ws_ccsds_code_t *code, ws_ldpc_options_t options,
                               ws_error_t *error) {
    const ws_systematic_ldpc_t ldpc = {
        .info_bits = code->info_bits,
        .matrices = {ws_ccsds_code_matrix(code)},
        .special_encoder = {encode_ar4ja, ws_ar4ja_encoder_new(ws_ccsds_code_ar4ja(code))}};
    ws_codec_t *codec = ws_ldpc_codec_new(&ws_ccsds_ldpc_channel_code, &ldpc, options, error);
    if (!codec)
        return NULL;
    bool *is_unsent = ws_alloc(codec->codeword_bits, sizeof *is_unsent);
    for (size_t bit = code->coded_bits; bit < codec->codeword_bits; bit++)
        is_unsent[bit] = true;
    ws_codec_puncture(codec, is_unsent);
    free(is_unsent);
    return codec;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    const ws_ccsds_code_t *code = ccsds_code(params);
    ws_ldpc_options_t options = ws_ldpc_options(params);
    // Saturation alone gives the (1280, 1024) code a floor near 5e-5, and (256, 128) one near 1e-6.
    options.retries_trapped_frames =
        code->family == WS_CCSDS_AR4JA || code->family == WS_CCSDS_TELECOMMAND;
    if (code->family == WS_CCSDS_AR4JA)
        return ar4ja_codec(code, options, error);
    return ws_ldpc_codec_of_matrix(&ws_ccsds_ldpc_channel_code, ws_ccsds_code_matrix(code),
                                   ws_ccsds_code_encoder_matrix(code),
                                   ws_ccsds_code_leading_bits(code), options, error);
}

const ws_channel_code_t ws_ccsds_ldpc_channel_code = {
    .name = "ccsds-ldpc",
    .keys = WS_LDPC_KEYS | WS_KEY_BIT(WS_CODING_RATE),
    WS_LDPC_NO_OTHER_OWN_KEYS,
    .default_iterations = DEFAULT_ITERATIONS,
    .check = check,
    .create = create,
    WS_LDPC_FUNCTIONS,
};
