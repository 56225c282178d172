#include "waveform/coding/codes/ldpc/wifi_ldpc.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/rate_key.h"

#include <assert.h>

extern const ws_channel_code_t ws_wifi_ldpc_channel_code;

// Returns the longest code, and of those the lowest rate, that agrees with the keys that are set.
static const ws_wifi_code_t *wifi_code(const ws_params_t *params) {
    for (const ws_wifi_code_t *code = ws_wifi_codes; code < ws_wifi_codes + WS_WIFI_CODE_COUNT;
         code++)
        if (ws_coding_allows(params, WS_CODING_INFO_BITS, code->info_bits) &&
            ws_coding_allows(params, WS_CODING_CODED_BITS, code->coded_bits) &&
            (!ws_params_is_set(params, WS_CODING_RATE) ||
             ws_fraction_compare(ws_fraction(code->info_bits, code->coded_bits),
                                 ws_params_fraction(params, WS_CODING_RATE)) == 0))
            return code;
    return NULL;
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    if (!ws_ldpc_resolve_decoder(params, traits, error))
        return false;
    const ws_wifi_code_t *code = wifi_code(params);
    if (code) {
        ws_coding_set_default(params, WS_CODING_INFO_BITS, code->info_bits);
        ws_coding_set_default(params, WS_CODING_CODED_BITS, code->coded_bits);
        ws_coding_name_rate(params);
        traits->decoding_ns = ws_ldpc_decoding_ns(params, ws_ldpc_usual_ones(params));
        return true;
    }
    ws_ldpc_refuse_sizes(params, "802.11", error);
    ws_text_append(error->text, sizeof error->text,
                   "; it has rate 1/2, 2/3, 3/4 and 5/6, or (coded_bits, info_bits) =");
    for (size_t i = 0; i < WS_WIFI_CODE_COUNT; i++)
        ws_text_append(error->text, sizeof error->text, "%s (%zu, %zu)", i ? "," : "",
                       ws_wifi_codes[i].coded_bits, ws_wifi_codes[i].info_bits);
    return false;
}

ws_codec_t *ws_wifi_ldpc_codec_new(const ws_wifi_code_t *code, ws_ldpc_options_t options) {
    const ws_systematic_ldpc_t ldpc = {.info_bits = code->info_bits,
                                       .matrices = {ws_wifi_code_matrix(code)}};
    ws_error_t error;
    ws_codec_t *codec = ws_ldpc_codec_new(&ws_wifi_ldpc_channel_code, &ldpc, options, &error);
    assert(codec); // the standard's matrices are nearly triangular
    return codec;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    return ws_wifi_ldpc_codec_new(wifi_code(params), ws_ldpc_options(params));
}

const ws_channel_code_t ws_wifi_ldpc_channel_code = {
    .name = "wifi-ldpc",
    .keys = WS_LDPC_KEYS | WS_KEY_BIT(WS_CODING_RATE),
    .late_keys = WS_KEY_BIT(WS_CODING_TRANSMISSIONS),
    WS_LDPC_NO_OTHER_OWN_KEYS,
    .default_iterations = WS_LDPC_DEFAULT_ITERATIONS,
    .check = check,
    .create = create,
    WS_LDPC_FUNCTIONS,
};
