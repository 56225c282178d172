// The rules for the keys of `code = ccsds-concat`, and its table.
#include "waveform/fec/algebraic/ccsds_concat.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/codes/algebraic/algebraic_sizes.h"

extern const ws_channel_code_t ws_ccsds_concat_channel_code;

static const size_t DEPTHS[] = {1, 2, 3, 4, 5, 8}, ERRORS[] = {16, 8};

static const ws_param_t OWN_KEYS[] = {WS_CORRECTABLE_ERRORS_KEY,
                                      {.name = "interleaving_depth",
                                       .type = WS_PARAM_INTEGER,
                                       .min = 1,
                                       .max = 8,
                                       .default_help = "what the sizes give, or else 1",
                                       .help = "Reed-Solomon codewords in a frame: 1 to 5, or 8"}};

static size_t errors_key(void) {
    return ws_coding_own_key(OWN_KEYS[0].name);
}

static size_t depth_key(void) {
    return ws_coding_own_key(OWN_KEYS[1].name);
}

static size_t info_bits_of(const ws_ccsds_concat_code_t *code) {
    return 8 * code->depth * code->info_symbols;
}

static size_t most_symbols(const ws_ccsds_concat_code_t *code) {
    return WS_CCSDS_RS_SYMBOLS - 2 * code->correctable_errors;
}

static ws_fraction_t inner_rate(size_t position) {
    return (ws_fraction_t){ws_ccsds_inner_periods[position], ws_ccsds_inner_periods[position] + 1};
}

static bool allows_rate(const ws_params_t *params, size_t position) {
    return !ws_params_is_set(params, WS_CODING_RATE) ||
           ws_fraction_compare(ws_params_fraction(params, WS_CODING_RATE), inner_rate(position)) ==
               0;
}

static size_t gap(const ws_params_t *params, size_t key, size_t value) {
    const size_t given = ws_params_is_set(params, key) ? ws_coding_size(params, key) : value;
    return WS_MAX(given, value) - WS_MIN(given, value);
}

// Returns by how many bits the code misses the sizes that are given.
static size_t distance_of(const ws_params_t *params, const ws_ccsds_concat_code_t *code) {
    return 8 * gap(params, WS_CODING_INFO_BITS, info_bits_of(code)) +
           gap(params, WS_CODING_CODED_BITS, ws_ccsds_concat_coded_bits(code));
}

// Sets the information symbols that come nearest to the sizes.
static void fit_fill(const ws_params_t *params, ws_ccsds_concat_code_t *code) {
    const size_t step = 8 * code->depth, period = ws_ccsds_inner_periods[code->inner_rate];
    size_t symbols = most_symbols(code);
    if (ws_params_is_set(params, WS_CODING_INFO_BITS)) {
        symbols = (ws_coding_size(params, WS_CODING_INFO_BITS) + step / 2) / step;
    } else if (ws_params_is_set(params, WS_CODING_CODED_BITS)) {
        // Rounding down takes off the tail.
        symbols = ws_coding_size(params, WS_CODING_CODED_BITS) * period / (period + 1) / step;
        symbols -= WS_MIN(symbols, 2 * code->correctable_errors);
    }
    code->info_symbols = WS_MIN(WS_MAX(symbols, 1), most_symbols(code));
}

// Returns the code that is nearest to the sizes. Of several it takes one without a virtual fill if
// there is one, and then E = 16, the lowest rate and the least depth.
static ws_ccsds_concat_code_t nearest_code(const ws_params_t *params) {
    ws_ccsds_concat_code_t best = {0};
    size_t least_cost = SIZE_MAX;
    for (const size_t *errors = ERRORS; errors < ERRORS + WS_COUNT_OF(ERRORS); errors++)
        for (size_t rate = 0; rate < WS_CCSDS_INNER_RATES; rate++)
            for (const size_t *depth = DEPTHS; depth < DEPTHS + WS_COUNT_OF(DEPTHS); depth++) {
                if (!ws_coding_allows(params, errors_key(), *errors) ||
                    !ws_coding_allows(params, depth_key(), *depth) || !allows_rate(params, rate))
                    continue;
                ws_ccsds_concat_code_t code = {*errors, *depth, 0, rate};
                fit_fill(params, &code);
                const size_t cost =
                    2 * distance_of(params, &code) + (code.info_symbols < most_symbols(&code));
                if (cost < least_cost) {
                    least_cost = cost;
                    best = code;
                }
            }
    return best;
}

static bool check_choices(const ws_params_t *params, ws_error_t *error) {
    if (!ws_coding_allows(params, errors_key(), 16) && !ws_coding_allows(params, errors_key(), 8))
        return ws_fail_key(error, OWN_KEYS[0].name,
                           "with code = ccsds-concat, correctable_errors takes 16 or 8, not %s",
                           ws_params_text(params, errors_key()));
    const size_t depth = ws_coding_size(params, depth_key());
    if (depth == 6 || depth == 7)
        return ws_fail_key(error, OWN_KEYS[1].name,
                           "interleaving_depth takes 1 to 5, or 8, not %zu", depth);
    for (size_t rate = 0; rate < WS_CCSDS_INNER_RATES; rate++)
        if (allows_rate(params, rate))
            return true;
    return ws_fail_key(
        error, "rate",
        "with code = ccsds-concat, rate is that of the convolutional code, and takes "
        "1/2, 2/3, 3/4, 5/6 or 7/8, not %s",
        ws_params_text(params, WS_CODING_RATE));
}

static bool refuse_sizes(const ws_params_t *params, const ws_ccsds_concat_code_t *nearest,
                         ws_error_t *error) {
    const size_t keys[] = {WS_CODING_CODED_BITS, WS_CODING_INFO_BITS, WS_CODING_RATE, errors_key(),
                           depth_key()};
    const ws_fraction_t rate = inner_rate(nearest->inner_rate);
    ws_error_set(error, NULL, "CCSDS has no concatenated code with");
    ws_algebraic_append_given(params, keys, WS_COUNT_OF(keys), error);
    ws_text_append(
        error->text, sizeof error->text,
        ". Each codeword carries the same whole number of bytes, and coded_bits counts a "
        "tail of 6 steps. The nearest is coded_bits=%zu info_bits=%zu rate=%u/%u "
        "correctable_errors=%zu interleaving_depth=%zu",
        ws_ccsds_concat_coded_bits(nearest), info_bits_of(nearest), rate.numerator,
        rate.denominator, nearest->correctable_errors, nearest->depth);
    return false;
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    if (!check_choices(params, error))
        return false;
    const ws_ccsds_concat_code_t code = nearest_code(params);
    if (distance_of(params, &code) > 0)
        return refuse_sizes(params, &code, error);
    ws_coding_set_default(params, WS_CODING_INFO_BITS, info_bits_of(&code));
    ws_coding_set_default(params, WS_CODING_CODED_BITS, ws_ccsds_concat_coded_bits(&code));
    ws_params_set_fraction(params, WS_CODING_RATE, inner_rate(code.inner_rate));
    ws_coding_set_default(params, errors_key(), code.correctable_errors);
    ws_coding_set_default(params, depth_key(), code.depth);
    traits->decoding_ns =
        20 * (double)(code.depth * (code.info_symbols + 2 * code.correctable_errors));
    return true;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_ccsds_concat_code_t code = nearest_code(params);
    return ws_codec_new(&ws_ccsds_concat_channel_code, ws_ccsds_concat_new(&code),
                        info_bits_of(&code), ws_ccsds_concat_coded_bits(&code));
}

static void encode(void *concat, const uint32_t *info, uint32_t *codeword) {
    ws_ccsds_concat_encode(concat, info, codeword);
}

static void decode(void *concat, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    if (frames)
        ws_ccsds_concat_decode(concat, llrs, frames, decoding->bits);
}

static void destroy(void *concat) {
    ws_ccsds_concat_destroy(concat);
}

const ws_channel_code_t ws_ccsds_concat_channel_code = {
    .name = "ccsds-concat",
    .keys = WS_KEY_BIT(WS_CODING_RATE),
    .own_keys = OWN_KEYS,
    .own_key_count = WS_COUNT_OF(OWN_KEYS),
    .check = check,
    .create = create,
    .encode = encode,
    .decode = decode,
    .destroy = destroy,
};
