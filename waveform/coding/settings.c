#include "waveform/coding/settings.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/crc_key.h"
#include "waveform/coding/modulation.h"
#include "waveform/coding/osd_codec.h"

static const size_t SIZES[] = {WS_CODING_INFO_BITS, WS_CODING_CODED_BITS};

const ws_channel_code_t *ws_coding_code(const ws_params_t *params) {
    return ws_channel_codes[ws_coding_size(params, WS_CODING_CODE)];
}

// Without the key, a code may still cut a frame by its own standard's rule.
static size_t equal_blocks(const ws_params_t *params) {
    return WS_MAX(ws_coding_size(params, WS_CODING_CODE_BLOCKS), 1);
}

// Turns the sizes that are set from those of a frame into those of one code block.
static bool divide_sizes(ws_params_t *params, size_t blocks, ws_error_t *error) {
    for (const size_t *key = SIZES; key < SIZES + WS_COUNT_OF(SIZES); key++) {
        const size_t bits = ws_coding_size(params, *key);
        const char *name = ws_coding_keys()[*key].name;
        if (bits % blocks != 0)
            return ws_fail_key(error, name, "%s = %zu does not divide into %zu equal code_blocks",
                               name, bits, blocks);
        if (bits > 0)
            ws_params_set_integer(params, *key, (int64_t)(bits / blocks));
    }
    return true;
}

static bool refuse_decoder(const ws_params_t *params, const ws_channel_code_t *code,
                           ws_error_t *error) {
    const ws_param_t *key = &ws_coding_keys()[WS_CODING_DECODER];
    ws_error_set(error, key->name, "with code = %s, decoder cannot be %s; it takes", code->name,
                 ws_params_text(params, WS_CODING_DECODER));
    const char *separator = "";
    for (size_t i = 0; i < WS_DECODERS; i++)
        if (code->decoders & WS_DECODER_BIT(i)) {
            ws_text_append(error->text, sizeof error->text, "%s %s", separator, key->choices[i]);
            separator = ",";
        }
    ws_text_append(error->text, sizeof error->text,
                   " or osd. Codes that need different decoders go in sections of their own");
    return false;
}

static bool resolve_decoder(ws_params_t *params, const ws_channel_code_t *code, ws_error_t *error) {
    if (ws_channel_code_iterates(code))
        ws_coding_set_default(params, WS_CODING_ITERATIONS, code->default_iterations);
    if (!code->decoders || ws_osd_is_chosen(params))
        return true;
    const size_t usual = (size_t)__builtin_ctz(code->decoders);
    // A code that once had no such key exports it only where it is given.
    if (!(code->late_keys & WS_KEY_BIT(WS_CODING_DECODER)))
        ws_coding_set_default(params, WS_CODING_DECODER, usual);
    else if (!ws_params_is_set(params, WS_CODING_DECODER))
        return true;
    else if (ws_coding_size(params, WS_CODING_DECODER) == usual)
        ws_params_mark_redundant(params, WS_CODING_DECODER);
    return code->decoders & WS_DECODER_BIT(ws_coding_size(params, WS_CODING_DECODER)) ||
           refuse_decoder(params, code, error);
}

static bool check_block(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const ws_channel_code_t *code = ws_coding_code(params);
    if (!ws_osd_is_chosen(params))
        return code->check(params, traits, error);
    ws_params_unset(params, WS_CODING_DECODER);
    return resolve_decoder(params, code, error) && code->check(params, traits, error) &&
           ws_osd_check(code, params, traits, error);
}

static bool check_in_blocks(ws_params_t *params, size_t blocks, ws_code_traits_t *traits,
                            ws_error_t *error) {
    if (!divide_sizes(params, blocks, error))
        return false;
    if (!check_block(params, traits, error)) {
        ws_error_prefix(error, "for each of the %zu code_blocks", blocks);
        return false;
    }
    traits->decoding_ns *= (double)blocks;
    for (const size_t *key = SIZES; key < SIZES + WS_COUNT_OF(SIZES); key++) {
        const size_t bits = blocks * ws_coding_size(params, *key);
        ws_params_unset(params, *key);
        if (!ws_coding_derive(params, *key, bits, "code_blocks", error))
            return false;
    }
    return true;
}

// A value that does what leaving the key out does must give the same point.
static void resolve_counts(ws_params_t *params, const ws_channel_code_t *code) {
    if (ws_coding_size(params, WS_CODING_CODE_BLOCKS) == 1)
        ws_params_mark_redundant(params, WS_CODING_CODE_BLOCKS);
    if (!((code->without_keys | code->late_keys) & WS_KEY_BIT(WS_CODING_TRANSMISSIONS)))
        ws_coding_set_default(params, WS_CODING_TRANSMISSIONS, 1);
    else if (ws_coding_size(params, WS_CODING_TRANSMISSIONS) == 1)
        ws_params_mark_redundant(params, WS_CODING_TRANSMISSIONS);
}

static bool resolve_interleaver(ws_params_t *params, const ws_channel_code_t *code,
                                ws_error_t *error) {
    if (code->without_keys & WS_KEY_BIT(WS_CODING_INTERLEAVER))
        return true;
    const size_t most_equal_bits = ws_params_is_set(params, WS_CODING_CONSTELLATION) ? 1 : 2;
    const bool is_shuffled = code->needs_shuffle && ws_coding_symbol_bits(params) > most_equal_bits;
    ws_coding_set_default(params, WS_CODING_INTERLEAVER,
                          is_shuffled ? WS_INTERLEAVER_RANDOM : code->own_interleaver);
    const size_t chosen = ws_coding_size(params, WS_CODING_INTERLEAVER);
    return chosen <= WS_INTERLEAVER_RANDOM || chosen == code->own_interleaver ||
           ws_fail_key(error, "interleaver", "interleaver = %s needs code = %s",
                       ws_params_text(params, WS_CODING_INTERLEAVER),
                       chosen == WS_INTERLEAVER_NR ? "nr-ldpc or nr-polar" : "dvbs2");
}

bool ws_coding_resolve(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const ws_channel_code_t *code = ws_coding_code(params);
    *traits = (ws_code_traits_t){0};
    resolve_counts(params, code);
    const char *crc_caution = NULL;
    if (!resolve_interleaver(params, code, error) || !resolve_decoder(params, code, error) ||
        !ws_coding_resolve_crc(params, &crc_caution, error))
        return false;
    const size_t blocks = equal_blocks(params);
    if (!(blocks > 1 ? check_in_blocks(params, blocks, traits, error)
                     : check_block(params, traits, error)))
        return false;
    if (!ws_coding_resolve_modulation(params, error))
        return false;
    if (!traits->caution)
        traits->caution = crc_caution;
    if (traits->burst_bits == 0)
        traits->burst_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    return true;
}

// Each code block starts a new symbol.
size_t ws_coding_frame_symbols(const ws_params_t *params) {
    const size_t blocks = equal_blocks(params);
    return blocks * WS_DIVIDE_UP(ws_coding_size(params, WS_CODING_CODED_BITS) / blocks,
                                 ws_coding_symbol_bits(params));
}

// It may change the settings.
static ws_codec_t *create_block(ws_params_t *params, ws_error_t *error) {
    const ws_channel_code_t *code = ws_coding_code(params);
    if (!ws_osd_is_chosen(params))
        return code->create(params, error);
    // The code gets back the settings of its own decoder.
    const unsigned order = (unsigned)ws_coding_size(params, WS_CODING_OSD_ORDER);
    ws_params_unset(params, WS_CODING_DECODER);
    ws_params_apply_defaults(params);
    ws_code_traits_t traits;
    ws_codec_t *inner = resolve_decoder(params, code, error) && code->check(params, &traits, error)
                            ? code->create(params, error)
                            : NULL;
    return inner ? ws_osd_codec_new(inner, order) : NULL;
}

ws_codec_t *ws_coding_codec(const ws_params_t *params, ws_error_t *error) {
    const size_t blocks = equal_blocks(params);
    ws_params_t *of_block = ws_params_copy(params);
    ws_codec_t *codec =
        divide_sizes(of_block, blocks, error) ? create_block(of_block, error) : NULL;
    ws_params_destroy(of_block);
    if (!codec)
        return NULL;
    if (blocks > 1)
        ws_codec_segment(codec, blocks);
    ws_codec_repeat(codec, ws_coding_size(params, WS_CODING_TRANSMISSIONS));
    codec->is_crc_advisory = ws_coding_crc(params).bits > 0 && codec->transmission_count == 1;
    if (ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_RANDOM)
        ws_codec_shuffle(codec);
    return codec;
}
