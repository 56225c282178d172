#include "waveform/coding/codes/conv/conv.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/code.h"
#include "waveform/coding/crc_key.h"
#include "waveform/fec/conv.h"
#include "waveform/fec/pattern_search.h"
#include "waveform/fec/tail_biting/tail_biting.h"

// Keeps a batch's soft bits within 20 MB.
enum { MAX_CONV_INFO_BITS = 100000 };

extern const ws_channel_code_t ws_conv_channel_code;

static const ws_fraction_t HALF = {1, 2};

enum { ZERO_TAIL, TAIL_BITING };

static const ws_param_t OWN_KEYS[] = {
    {.name = "termination",
     WS_CHOICES("zero", "tail-biting"),
     .default_help = "zero",
     .help = "a tail of zeros, or none: the encoder starts in the state that it ends in"}};

static bool is_tail_biting(const ws_params_t *params) {
    return ws_coding_size(params, ws_coding_own_key("termination")) == TAIL_BITING;
}

// The encoder's input, without a tail.
static size_t input_bits(const ws_params_t *params) {
    return ws_coding_size(params, WS_CODING_INFO_BITS) + ws_coding_crc(params).bits;
}

static bool read_generators(const ws_params_t *params, ws_conv_code_t *code, ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_GENERATORS);
    double numbers[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, WS_CODING_GENERATORS, numbers);
    if (count < 2 || count > WS_CONV_MAX_OUTPUTS)
        return ws_fail_key(error, "generators",
                           "generators cannot be '%s'; it takes two or three octal numbers joined "
                           "by '/', such as 753/561",
                           text);
    unsigned generators[WS_CONV_MAX_OUTPUTS];
    for (size_t i = 0; i < count; i++) {
        const unsigned digits = (unsigned)numbers[i];
        if (digits != numbers[i] || digits % 10 > 7 || digits / 10 % 10 > 7)
            return ws_fail_key(error, "generators",
                               "generators cannot be '%s'; they are octal, with digits 0 to 7",
                               text);
        generators[i] = digits / 100 * 64 + digits / 10 % 10 * 8 + digits % 10;
    }
    *code = ws_conv_code(generators, (unsigned)count);
    if (ws_conv_memory(code) == 0)
        return ws_fail_key(error, "generators",
                           "generators %s have no memory; the constraint length must be 2 to 9",
                           text);
    return true;
}

// One row may be MATLAB's vector, which runs through the generators step by step. It may also be
// what a comma or a comment has left of a pattern, so it is translated and not taken.
static void translate_vector(const char *text, unsigned outputs, ws_error_t *error) {
    ws_puncturing_t vector;
    if (!ws_puncturing_parse(&vector, 1, text) || vector.period % outputs != 0)
        return;
    ws_puncturing_t rows = {.period = vector.period / outputs};
    for (unsigned i = 0; i < vector.period; i++)
        rows.sent[i / outputs] |= (uint8_t)(vector.sent[i] << i % outputs);
    char pattern[WS_PUNCTURING_TEXT_BYTES];
    ws_puncturing_format(&rows, outputs, pattern);
    ws_text_append(error->text, sizeof error->text,
                   ". If this is a vector in the order of the coded bits, as in MATLAB, write %s",
                   pattern);
}

static bool read_pattern(const ws_params_t *params, unsigned outputs, ws_puncturing_t *puncturing,
                         ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_PUNCTURE);
    if (ws_puncturing_parse(puncturing, outputs, text))
        return true;
    ws_error_set(error, "puncture",
                 "puncture cannot be '%.100s'; it takes %u equal rows of at most %d ones and "
                 "zeros, joined by '/'",
                 text, outputs, WS_MAX_PUNCTURING_PERIOD);
    translate_vector(text, outputs, error);
    return false;
}

// Sets the rate to that of the given pattern, and refuses another.
static bool resolve_rate(ws_params_t *params, const ws_puncturing_t *puncturing,
                         ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_PUNCTURE);
    const size_t sent_bits = ws_puncturing_sent_bits(puncturing, puncturing->period);
    if (sent_bits < puncturing->period)
        return ws_fail_key(error, "puncture",
                           "puncture %.100s sends %zu bits for %u, which is a rate above 1; a 1 "
                           "marks a bit that is sent",
                           text, sent_bits, puncturing->period);
    const ws_fraction_t rate = ws_fraction(puncturing->period, sent_bits);
    if (ws_params_is_set(params, WS_CODING_RATE) &&
        ws_fraction_compare(rate, ws_params_fraction(params, WS_CODING_RATE)) != 0)
        return ws_fail_key(error, "puncture", "puncture %.100s gives rate %u/%zu, not %s", text,
                           puncturing->period, sent_bits, ws_params_text(params, WS_CODING_RATE));
    ws_params_set_fraction(params, WS_CODING_RATE, rate);
    return true;
}

static bool choose_pattern(ws_params_t *params, const ws_conv_code_t *code,
                           ws_puncturing_t *puncturing, ws_error_t *error) {
    if (!ws_params_is_set(params, WS_CODING_RATE))
        ws_params_set_fraction(params, WS_CODING_RATE, ws_fraction(1, code->outputs));
    const ws_fraction_t rate = ws_params_fraction(params, WS_CODING_RATE);
    const char *text = ws_params_text(params, WS_CODING_RATE);
    if (ws_fraction_compare(rate, ws_fraction(1, WS_CONV_MAX_OUTPUTS)) < 0)
        return ws_fail_key(error, "rate", "with code = conv, rate takes 1/%d to 1, not %s",
                           WS_CONV_MAX_OUTPUTS, text);
    const bool is_low = ws_fraction_compare(rate, HALF) < 0;
    if (code->outputs != (is_low ? 3 : 2))
        return ws_fail_key(error, "rate", "rate %s needs %s generators, not %s%s", text,
                           is_low ? "three" : "two", ws_params_text(params, WS_CODING_GENERATORS),
                           is_low ? "" : ", unless puncture gives the pattern");
    if (rate.numerator > WS_MAX_PUNCTURING_PERIOD)
        return ws_fail_key(error, "rate",
                           "rate %s needs a pattern of more than %d steps; give it fewer digits",
                           text, WS_MAX_PUNCTURING_PERIOD);
    *puncturing = ws_pattern_for_rate(code, rate);
    return true;
}

static bool resolve_code(ws_params_t *params, ws_conv_code_t *code, ws_puncturing_t *puncturing,
                         ws_error_t *error) {
    if (ws_params_integer(params, WS_CODING_INFO_BITS) > MAX_CONV_INFO_BITS)
        return ws_fail_key(error, "info_bits", "with code = conv, info_bits takes at most %d",
                           MAX_CONV_INFO_BITS);
    const bool is_low = ws_params_is_set(params, WS_CODING_RATE) &&
                        ws_fraction_compare(ws_params_fraction(params, WS_CODING_RATE), HALF) < 0;
    if (!ws_params_is_set(params, WS_CODING_GENERATORS))
        ws_params_set_text(params, WS_CODING_GENERATORS, is_low ? "133/171/165" : "133/171");
    if (!read_generators(params, code, error))
        return false;
    if (ws_params_is_set(params, WS_CODING_PUNCTURE)
            ? !read_pattern(params, code->outputs, puncturing, error) ||
                  !resolve_rate(params, puncturing, error)
            : !choose_pattern(params, code, puncturing, error))
        return false;
    char pattern[WS_PUNCTURING_TEXT_BYTES];
    ws_puncturing_format(puncturing, code->outputs, pattern);
    ws_params_set_text(params, WS_CODING_PUNCTURE, pattern);
    return true;
}

static const char *caution_of(const ws_conv_code_t *code, const ws_puncturing_t *puncturing) {
    if (ws_pattern_is_catastrophic(code, puncturing))
        return "the code is catastrophic: a few channel errors can spoil any number of bits. "
               "Check generators and puncture";
    if (ws_conv_label(code, 1) == 0) // no output has the oldest input
        return "every generator ends in a 0 bit, as a textbook's left-justified octal does, so "
               "the tail is longer than the code needs and costs Eb/N0. Drop the 0 bits that all "
               "end in: 54/60 is 13/14, 64/74 is 15/17, 46/72 is 23/35 and 554/744 is 133/171";
    return NULL;
}

// Without a tail the two sizes give the rate, as they do for a block code.
static bool rate_from_sizes(ws_params_t *params, ws_error_t *error) {
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (!is_tail_biting(params) || coded_bits == 0 ||
        !ws_params_is_set(params, WS_CODING_INFO_BITS) ||
        ws_params_is_set(params, WS_CODING_RATE) || ws_params_is_set(params, WS_CODING_PUNCTURE))
        return true;
    const size_t bits = input_bits(params);
    if (coded_bits < bits || coded_bits > WS_CONV_MAX_OUTPUTS * bits)
        return ws_fail_key(error, "coded_bits",
                           "with these info_bits, coded_bits takes %zu to %zu, not %zu", bits,
                           WS_CONV_MAX_OUTPUTS * bits, coded_bits);
    ws_params_set_fraction(params, WS_CODING_RATE, ws_fraction(bits, coded_bits));
    return true;
}

static size_t default_info_bits(const ws_params_t *params) {
    const ws_fraction_t rate = ws_params_fraction(params, WS_CODING_RATE);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    const size_t steps = (size_t)(coded_bits * rate.numerator / rate.denominator);
    const size_t crc_bits = ws_coding_crc(params).bits;
    return is_tail_biting(params) && steps > crc_bits ? steps - crc_bits : WS_DEFAULT_INFO_BITS;
}

static bool check_termination(ws_params_t *params, unsigned memory, ws_error_t *error) {
    const size_t key = ws_coding_own_key("termination"), bits = input_bits(params);
    if (!is_tail_biting(params)) {
        if (ws_params_is_set(params, key))
            ws_params_mark_redundant(params, key);
        return true;
    }
    return (bits >= memory && bits <= WS_MAX_TAIL_BITING_BITS) ||
           ws_fail_key(error, "info_bits",
                       "with termination = tail-biting, info_bits and any crc take %u to %d bits, "
                       "not %zu",
                       memory, WS_MAX_TAIL_BITING_BITS, bits);
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_conv_code_t code;
    ws_puncturing_t puncturing;
    if (!rate_from_sizes(params, error) || !resolve_code(params, &code, &puncturing, error))
        return false;
    traits->caution = caution_of(&code, &puncturing);
    const unsigned memory = ws_conv_memory(&code);
    const size_t tail_bits = is_tail_biting(params) ? 0 : memory;
    ws_coding_set_default(params, WS_CODING_INFO_BITS, default_info_bits(params));
    if (!check_termination(params, memory, error))
        return false;
    const size_t steps = input_bits(params) + tail_bits;
    const size_t sent_bits = ws_puncturing_sent_bits(&puncturing, steps);
    if (sent_bits < ws_coding_size(params, WS_CODING_INFO_BITS))
        return ws_fail_key(error, "puncture", "puncture sends only %zu bits for info_bits = %zu",
                           sent_bits, ws_coding_size(params, WS_CODING_INFO_BITS));
    traits->decoding_ns = (double)steps * (2 + 0.04 * (1 << memory)) * (tail_bits ? 1 : 3);
    return ws_coding_derive(params, WS_CODING_CODED_BITS, sent_bits,
                            "code = conv with these info_bits", error);
}

ws_codec_t *ws_conv_codec_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                              size_t info_bits) {
    return ws_codec_new(&ws_conv_channel_code, ws_conv_new_punctured(code, puncturing, info_bits),
                        info_bits,
                        ws_puncturing_sent_bits(puncturing, info_bits + ws_conv_memory(code)));
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    ws_conv_code_t code;
    ws_puncturing_t puncturing;
    if (!read_generators(params, &code, error) ||
        !read_pattern(params, code.outputs, &puncturing, error))
        return NULL;
    ws_codec_t *codec = is_tail_biting(params)
                            ? ws_tail_biting_codec_new(&code, &puncturing, input_bits(params))
                            : ws_conv_codec_new(&code, &puncturing, input_bits(params));
    ws_codec_add_crc(codec, ws_coding_crc(params));
    return codec;
}

static void encode(void *conv, const uint32_t *info, uint32_t *codeword) {
    ws_conv_encode(conv, info, codeword);
}

static void decode(void *conv, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    if (frames)
        ws_conv_decode(conv, llrs, decoding->bits);
}

static void destroy(void *conv) {
    ws_conv_destroy(conv);
}

const ws_channel_code_t ws_conv_channel_code = {
    .name = "conv",
    .keys = WS_KEY_BIT(WS_CODING_GENERATORS) | WS_KEY_BIT(WS_CODING_RATE) |
            WS_KEY_BIT(WS_CODING_PUNCTURE) | WS_KEY_BIT(WS_CODING_CRC),
    .own_keys = OWN_KEYS,
    .own_key_count = WS_COUNT_OF(OWN_KEYS),
    .late_keys = WS_KEY_BIT(WS_CODING_TRANSMISSIONS) | WS_KEY_BIT(WS_CODING_DECODER),
    .decoders = WS_DECODER_BIT(WS_DECODER_VITERBI),
    .check = check,
    .create = create,
    .encode = encode,
    .decode = decode,
    .destroy = destroy,
};
