// The keys of `code = dvbs2`.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/codes/ldpc/dvbs2_codec.h"
#include "waveform/coding/codes/ldpc/dvbs2_order.h"
#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/coding/modulation.h"
#include "waveform/dsp/modem.h"

#include <string.h>

enum { DEFAULT_ITERATIONS = 50, LEAST_INTERLEAVED_SYMBOL_BITS = 3 };

extern const ws_channel_code_t ws_dvbs2_channel_code;

static const ws_param_t OWN_KEYS[] = {
    WS_LDPC_OWN_KEYS,
    {.name = "outer_code",
     WS_CHOICES("on", "off"),
     .default_text = "on",
     .help = "off leaves out the BCH code, whose parity bits then carry information"},
};

static bool has_outer_code(const ws_params_t *params) {
    return strcmp(ws_params_text(params, ws_coding_own_key("outer_code")), "on") == 0;
}

static ws_fraction_t rate_of(const ws_dvbs2_code_t *code) {
    return (ws_fraction_t){code->rate_numerator, code->rate_denominator};
}

static size_t info_bits_of(const ws_dvbs2_code_t *code, bool with_outer_code) {
    return with_outer_code ? ws_dvbs2_bch_info_bits(code) : code->ldpc_info_bits;
}

// Returns the code that agrees with the sizes that are set, with normal frames if it can, or NULL.
static const ws_dvbs2_code_t *find_code(const ws_params_t *params, bool with_outer_code) {
    const bool has_rate = ws_params_is_set(params, WS_CODING_RATE);
    const bool is_any_rate = !has_rate && ws_params_is_set(params, WS_CODING_INFO_BITS);
    const ws_fraction_t rate =
        has_rate ? ws_params_fraction(params, WS_CODING_RATE) : ws_fraction(1, 2);
    for (const ws_dvbs2_code_t *code = ws_dvbs2_codes; code < ws_dvbs2_codes + WS_DVBS2_CODE_COUNT;
         code++)
        if (ws_coding_allows(params, WS_CODING_CODED_BITS, code->coded_bits) &&
            ws_coding_allows(params, WS_CODING_INFO_BITS, info_bits_of(code, with_outer_code)) &&
            (is_any_rate || ws_fraction_compare(rate, rate_of(code)) == 0))
            return code;
    return NULL;
}

static void list_codes(const ws_params_t *params, size_t coded_bits, ws_error_t *error) {
    ws_text_append(error->text, sizeof error->text,
                   "; coded_bits = %zu takes (rate, info_bits) =", coded_bits);
    const char *separator = "";
    for (const ws_dvbs2_code_t *code = ws_dvbs2_codes; code < ws_dvbs2_codes + WS_DVBS2_CODE_COUNT;
         code++)
        if (code->coded_bits == coded_bits) {
            ws_text_append(error->text, sizeof error->text, "%s (%u/%u, %zu)", separator,
                           code->rate_numerator, code->rate_denominator,
                           info_bits_of(code, has_outer_code(params)));
            separator = ",";
        }
}

static bool refuse_sizes(const ws_params_t *params, ws_error_t *error) {
    static const size_t KEYS[] = {WS_CODING_INFO_BITS, WS_CODING_RATE, WS_CODING_CODED_BITS};
    ws_error_set(error, NULL, "DVB-S2 has no code with");
    for (size_t i = 0; i < WS_COUNT_OF(KEYS); i++)
        if (ws_params_is_set(params, KEYS[i])) {
            const char *name = ws_coding_keys()[KEYS[i]].name;
            ws_text_append(error->text, sizeof error->text, "%s %s = %s", error->key ? " and" : "",
                           name, ws_params_text(params, KEYS[i]));
            error->key = error->key ? error->key : name;
        }
    if (find_code(params, !has_outer_code(params)))
        ws_text_append(error->text, sizeof error->text, ", unless outer_code = %s",
                       has_outer_code(params) ? "off" : "on");
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (coded_bits != WS_DVBS2_SHORT_BITS)
        list_codes(params, WS_DVBS2_NORMAL_BITS, error);
    if (coded_bits != WS_DVBS2_NORMAL_BITS)
        list_codes(params, WS_DVBS2_SHORT_BITS, error);
    return false;
}

// Tables 9 and 10 of the standard. A rate below those that it uses with the modulation gets the
// rings of the lowest one.
static void set_default_rings(ws_params_t *params, const ws_dvbs2_code_t *code) {
    static const struct {
        size_t modulation;
        ws_fraction_t rate;
        ws_rings_t rings;
    } MODES[] = {
        {WS_16APSK, {2, 3}, {1, {3.15}}},        {WS_16APSK, {3, 4}, {1, {2.85}}},
        {WS_16APSK, {4, 5}, {1, {2.75}}},        {WS_16APSK, {5, 6}, {1, {2.70}}},
        {WS_16APSK, {8, 9}, {1, {2.60}}},        {WS_16APSK, {9, 10}, {1, {2.57}}},
        {WS_32APSK, {3, 4}, {2, {2.84, 5.27}}},  {WS_32APSK, {4, 5}, {2, {2.72, 4.87}}},
        {WS_32APSK, {5, 6}, {2, {2.64, 4.64}}},  {WS_32APSK, {8, 9}, {2, {2.54, 4.33}}},
        {WS_32APSK, {9, 10}, {2, {2.53, 4.30}}},
    };
    for (size_t i = 0; i < WS_COUNT_OF(MODES); i++)
        if (MODES[i].modulation == ws_coding_size(params, WS_CODING_MODULATION) &&
            ws_fraction_compare(rate_of(code), MODES[i].rate) <= 0) {
            ws_coding_set_default_rings(params, &MODES[i].rings);
            return;
        }
}

static void resolve_modem(ws_params_t *params, const ws_dvbs2_code_t *code) {
    if (!ws_params_is_set(params, WS_CODING_CONSTELLATION))
        ws_coding_set_default(params, WS_CODING_MODULATION, WS_QPSK);
    set_default_rings(params, code);
    if (ws_coding_symbol_bits(params) < LEAST_INTERLEAVED_SYMBOL_BITS &&
        ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_DVBS2)
        ws_params_set_integer(params, WS_CODING_INTERLEAVER, WS_INTERLEAVER_NONE);
}

// Frames on the waterfall take about three times the iterations of a shorter code. The default
// decoder needs about a third of the time for each, since its frame stays in the cache.
static double decoding_ns(const ws_params_t *params) {
    const ws_ldpc_options_t options = ws_ldpc_options(params);
    return ws_ldpc_decoding_ns(params, ws_ldpc_usual_ones(params)) *
           (ws_ldpc_is_default(&options) ? 1 : 3);
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const ws_dvbs2_code_t *code = find_code(params, has_outer_code(params));
    if (!code)
        return refuse_sizes(params, error);
    if (!ws_ldpc_resolve_decoder(params, traits, error))
        return false;
    ws_coding_set_default(params, WS_CODING_INFO_BITS, info_bits_of(code, has_outer_code(params)));
    ws_coding_set_default(params, WS_CODING_CODED_BITS, code->coded_bits);
    ws_params_set_fraction(params, WS_CODING_RATE, rate_of(code));
    resolve_modem(params, code);
    traits->decoding_ns = decoding_ns(params);
    return true;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_dvbs2_code_t *code = find_code(params, has_outer_code(params));
    const ws_ldpc_options_t options = ws_ldpc_options(params);
    ws_codec_t *codec =
        ws_dvbs2_codec_new(&ws_dvbs2_channel_code, code, has_outer_code(params), &options);
    const ws_dvbs2_mapping_t mapping = {
        .symbol_bits = ws_coding_symbol_bits(params),
        .is_8psk = ws_coding_size(params, WS_CODING_MODULATION) == WS_8PSK,
        .is_interleaved = ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_DVBS2};
    if (mapping.is_interleaved || mapping.is_8psk)
        codec->orders[0] = ws_dvbs2_order(code, mapping);
    return codec;
}

const ws_channel_code_t ws_dvbs2_channel_code = {
    .name = "dvbs2",
    .keys = WS_LDPC_KEYS | WS_KEY_BIT(WS_CODING_RATE),
    .own_keys = OWN_KEYS,
    .own_key_count = WS_COUNT_OF(OWN_KEYS),
    .own_interleaver = WS_INTERLEAVER_DVBS2,
    .decoders = WS_LDPC_DECODERS,
    .default_iterations = DEFAULT_ITERATIONS,
    .check = check,
    .create = create,
    .encode = ws_dvbs2_codec_encode,
    .decode = ws_dvbs2_codec_decode,
    .destroy = ws_dvbs2_codec_free_state,
    .watch = ws_dvbs2_codec_watch,
};
