// The rules for the keys of `code = lte-turbo`, and its table.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/codes/turbo/lte_turbo.h"
#include "waveform/coding/crc_key.h"
#include "waveform/coding/rate_key.h"

#include <math.h>
#include <string.h>

enum { OFF, ON, DEFAULT_BLOCK_BITS = 1024 };

static bool has(const ws_params_t *params, size_t key) {
    return ws_params_is_set(params, key);
}

static bool read_framing(const ws_params_t *params, ws_lte_frame_t *frame, ws_error_t *error) {
    frame->is_transport_block = ws_coding_size(params, WS_CODING_TRANSPORT_BLOCK) == ON;
    frame->crc = ws_coding_crc(params);
    if (!frame->is_transport_block)
        return true;
    const char *other = frame->crc.bits > 0                                 ? "crc"
                        : has(params, WS_CODING_PUNCTURE)                   ? "puncture"
                        : ws_coding_size(params, WS_CODING_CODE_BLOCKS) > 1 ? "code_blocks"
                                                                            : NULL;
    frame->crc = ws_lte_crc24a;
    return !other ||
           ws_fail_key(error, other,
                       "%s needs transport_block = off; a transport block has LTE's own CRCs, "
                       "segmentation and rate matching",
                       other);
}

static bool read_pattern(const ws_params_t *params, ws_puncturing_t *pattern, ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_PUNCTURE);
    if (!has(params, WS_CODING_PUNCTURE))
        return true;
    if (!ws_puncturing_parse(pattern, WS_LTE_STREAMS, text))
        return ws_fail_key(error, "puncture",
                           "puncture cannot be '%.100s'; it takes three equal rows of at most %d "
                           "ones and zeros, for the systematic and the two parity bits: 11/10/01",
                           text, WS_MAX_PUNCTURING_PERIOD);
    return ws_puncturing_sent_bits(pattern, pattern->period) >= pattern->period ||
           ws_fail_key(error, "puncture",
                       "puncture %.100s gives a rate above 1; a 1 marks a bit that is sent", text);
}

static bool read_versions(const ws_params_t *params, ws_lte_frame_t *frame, ws_error_t *error) {
    double versions[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, WS_CODING_REDUNDANCY_VERSIONS, versions);
    frame->transmission_count = ws_coding_size(params, WS_CODING_TRANSMISSIONS);
    for (size_t i = 0; i < count; i++) {
        if (versions[i] != floor(versions[i]))
            return ws_fail_key(error, "redundancy_versions",
                               "redundancy_versions are whole numbers");
        for (size_t turn = i; turn < frame->transmission_count; turn += count)
            frame->redundancy_versions[turn] = (size_t)versions[i];
    }
    return true;
}

// Reads all that does not depend on the sizes.
static bool read_frame(const ws_params_t *params, ws_lte_frame_t *frame, ws_error_t *error) {
    *frame = (ws_lte_frame_t){.symbol_bits = ws_coding_symbol_bits(params)};
    return read_framing(params, frame, error) && read_pattern(params, &frame->puncturing, error) &&
           read_versions(params, frame, error);
}

// Returns the first choice of a tail with which the pattern sends so many bits, or WS_TAIL_CHOICES.
static ws_turbo_tail_t tail_for(const ws_puncturing_t *pattern, size_t block_bits,
                                size_t coded_bits) {
    ws_turbo_tail_t tail = WS_TAIL_WHOLE;
    while (tail < WS_TAIL_CHOICES && ws_lte_punctured_bits(pattern, block_bits, tail) != coded_bits)
        tail++;
    return tail;
}

static void read_sizes(const ws_params_t *params, ws_lte_frame_t *frame) {
    frame->info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    frame->coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    frame->segments = ws_lte_segments(frame->info_bits + frame->crc.bits);
    if (frame->puncturing.period > 0)
        frame->tail = tail_for(&frame->puncturing, frame->segments.long_bits, frame->coded_bits);
}

// The whole codeword has rate 1/3 too, apart from its tail and CRC.
static bool allows_whole_codeword(const ws_params_t *params) {
    return !has(params, WS_CODING_RATE) ||
           ws_fraction_compare(ws_params_fraction(params, WS_CODING_RATE),
                               ws_fraction(1, WS_LTE_STREAMS)) == 0;
}

// Returns the size that gives these coded bits without rate matching, or 0.
static size_t block_bits_for(const ws_params_t *params, const ws_puncturing_t *pattern,
                             size_t coded_bits) {
    if (pattern->period == 0) {
        const size_t index = ws_lte_turbo_size_index(coded_bits / WS_LTE_STREAMS + 1);
        const size_t bits = ws_lte_turbo_size(WS_MAX(index, 1) - 1);
        const bool is_whole = WS_LTE_STREAMS * bits + WS_LTE_TAIL_BITS == coded_bits;
        return is_whole && allows_whole_codeword(params) ? bits : 0;
    }
    for (size_t i = 0; i < WS_LTE_TURBO_SIZES; i++)
        if (tail_for(pattern, ws_lte_turbo_size(i), coded_bits) != WS_TAIL_CHOICES)
            return ws_lte_turbo_size(i);
    return 0;
}

static bool resolve_info_bits(ws_params_t *params, const ws_lte_frame_t *frame, ws_error_t *error) {
    if (!has(params, WS_CODING_CODED_BITS))
        ws_coding_set_default(params, WS_CODING_INFO_BITS, DEFAULT_BLOCK_BITS - frame->crc.bits);
    if (has(params, WS_CODING_INFO_BITS))
        return true;
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    const size_t block_bits = block_bits_for(params, &frame->puncturing, coded_bits);
    if (block_bits > 0) {
        ws_coding_set_default(params, WS_CODING_INFO_BITS, block_bits - frame->crc.bits);
        return true;
    }
    if (frame->puncturing.period > 0 || !has(params, WS_CODING_RATE))
        return ws_fail_key(error, "coded_bits",
                           "no block of code = lte-turbo has coded_bits = %zu by itself; give %s",
                           coded_bits,
                           frame->puncturing.period ? "info_bits" : "info_bits or rate too");
    const ws_fraction_t rate = ws_params_fraction(params, WS_CODING_RATE);
    ws_coding_set_default(params, WS_CODING_INFO_BITS,
                          WS_MAX(coded_bits * rate.numerator / rate.denominator, 1));
    return true;
}

static bool check_block_size(const ws_lte_frame_t *frame, ws_error_t *error) {
    if (frame->is_transport_block ||
        (frame->segments.blocks == 1 && frame->segments.filler_bits == 0))
        return true;
    const size_t crc_bits = frame->crc.bits;
    const size_t above = ws_lte_turbo_size_index(frame->info_bits + crc_bits);
    char nearest[64] = "";
    for (size_t i = WS_MAX(above, 1) - 1; i <= above && i < WS_LTE_TURBO_SIZES; i++)
        ws_text_append(nearest, sizeof nearest, "%s%zu", *nearest ? " or " : "",
                       ws_lte_turbo_size(i) - crc_bits);
    return ws_fail_key(
        error, "info_bits",
        "info_bits = %zu%s is none of LTE's 188 block sizes; take the nearest, %s, or "
        "transport_block = on, which adds CRCs and takes any size",
        frame->info_bits, crc_bits ? " with the crc" : "", nearest);
}

static bool resolve_matched_bits(ws_params_t *params, const ws_lte_frame_t *frame,
                                 ws_error_t *error) {
    const size_t whole_bits = ws_lte_whole_bits(&frame->segments);
    if (frame->coded_bits == whole_bits && allows_whole_codeword(params))
        ws_params_unset(params, WS_CODING_RATE);
    if (has(params, WS_CODING_RATE)) {
        const ws_fraction_t rate = ws_params_fraction(params, WS_CODING_RATE);
        if (!ws_coding_fits_rate(frame->info_bits, frame->coded_bits, rate) &&
            !ws_coding_derive(params, WS_CODING_CODED_BITS,
                              WS_DIVIDE_UP(frame->info_bits * rate.denominator, rate.numerator),
                              "the rate", error))
            return false;
    } else if (frame->coded_bits == 0 && !ws_coding_derive(params, WS_CODING_CODED_BITS, whole_bits,
                                                           "sending whole codewords", error)) {
        return false;
    }
    ws_coding_name_rate(params);
    return true;
}

static bool has_default_versions(const ws_params_t *params) {
    return strcmp(ws_params_text(params, WS_CODING_REDUNDANCY_VERSIONS),
                  ws_coding_keys()[WS_CODING_REDUNDANCY_VERSIONS].default_text) == 0;
}

// Every transmission sends the same bits under a pattern.
static bool resolve_chase_combining(ws_params_t *params, const ws_lte_frame_t *frame,
                                    ws_error_t *error) {
    const char *text = ws_params_text(params, WS_CODING_REDUNDANCY_VERSIONS);
    if (!has_default_versions(params) && text[strspn(text, "0/")] != '\0')
        return ws_fail_key(error, "redundancy_versions",
                           "redundancy_versions = %s needs the circular buffer; leave out "
                           "puncture, which allows only Chase combining",
                           text);
    if (frame->transmission_count > 1)
        ws_params_set_text(params, WS_CODING_REDUNDANCY_VERSIONS, "0");
    return true;
}

static bool resolve_pattern(ws_params_t *params, const ws_lte_frame_t *frame, ws_error_t *error) {
    const ws_puncturing_t *pattern = &frame->puncturing;
    const size_t block_bits = frame->segments.long_bits;
    char text[WS_PUNCTURING_TEXT_BYTES];
    ws_puncturing_format(pattern, WS_LTE_STREAMS, text);
    ws_params_set_text(params, WS_CODING_PUNCTURE, text);
    const ws_fraction_t rate =
        ws_fraction(pattern->period, ws_puncturing_sent_bits(pattern, pattern->period));
    if (has(params, WS_CODING_RATE) &&
        ws_fraction_compare(rate, ws_params_fraction(params, WS_CODING_RATE)) != 0)
        return ws_fail_key(error, "puncture", "puncture %.100s gives rate %u/%u, not %s", text,
                           rate.numerator, rate.denominator,
                           ws_params_text(params, WS_CODING_RATE));
    ws_params_set_fraction(params, WS_CODING_RATE, rate);
    const size_t most_bits = ws_lte_punctured_bits(pattern, block_bits, WS_TAIL_WHOLE);
    if (frame->coded_bits > 0 && frame->tail == WS_TAIL_CHOICES)
        return ws_fail_key(error, "coded_bits",
                           "coded_bits cannot be %zu; puncture %.100s sends %zu with the whole "
                           "tail, %zu if it punctures the tail too, and %zu with no tail",
                           frame->coded_bits, text, most_bits,
                           ws_lte_punctured_bits(pattern, block_bits, WS_TAIL_PUNCTURED),
                           ws_lte_punctured_bits(pattern, block_bits, WS_TAIL_NONE));
    ws_coding_set_default(params, WS_CODING_CODED_BITS, most_bits);
    return resolve_chase_combining(params, frame, error);
}

// A pattern that sends what no pattern does gives the same point, and so do versions that are the
// default ones as far as they are used.
static void mark_defaults(ws_params_t *params, const ws_lte_frame_t *frame) {
    static const size_t USUAL[WS_MAX_TRANSMISSIONS] = {0, 2, 3, 1, 0, 2, 3, 1};
    if (!has_default_versions(params) &&
        memcmp(frame->redundancy_versions, USUAL, frame->transmission_count * sizeof USUAL[0]) == 0)
        ws_params_mark_redundant(params, WS_CODING_REDUNDANCY_VERSIONS);
    if (frame->puncturing.period > 0 && frame->transmission_count == 1 &&
        ws_lte_keeps_order(frame)) {
        ws_params_mark_redundant(params, WS_CODING_PUNCTURE);
        ws_params_mark_redundant(params, WS_CODING_RATE);
    }
}

static const char *caution_of(const ws_lte_frame_t *frame) {
    const ws_lte_segments_t *segments = &frame->segments;
    const size_t data_bits = frame->info_bits + frame->crc.bits +
                             (segments->blocks > 1 ? segments->blocks * ws_lte_crc24b.bits : 0);
    size_t versions = 0; // a bit for each
    for (size_t i = 0; i < frame->transmission_count; i++)
        versions |= frame->puncturing.period ? 1 : 1U << frame->redundancy_versions[i];
    // TS 36.213 lets a receiver skip a block whose rate is above 0.93.
    if (100 * data_bits > 93 * frame->coded_bits * (size_t)__builtin_popcountll(versions))
        return "the code rate, with any CRC, leaves little parity; frames may fail at any SNR";
    if (!(versions & 1) && frame->coded_bits < ws_lte_whole_bits(segments))
        return "without redundancy version 0, frames may fail at any SNR; a sequence is written "
               "0/2/3/1";
    return NULL;
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_lte_frame_t frame;
    ws_coding_set_default(params, WS_CODING_TRANSPORT_BLOCK, OFF);
    if (!read_frame(params, &frame, error) || !resolve_info_bits(params, &frame, error))
        return false;
    read_sizes(params, &frame);
    if (!check_block_size(&frame, error) ||
        !(frame.puncturing.period > 0 ? resolve_pattern(params, &frame, error)
                                      : resolve_matched_bits(params, &frame, error)))
        return false;
    frame.coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (frame.coded_bits * frame.transmission_count < frame.info_bits)
        return ws_fail_key(error, "coded_bits", "coded_bits = %zu cannot carry info_bits = %zu",
                           frame.coded_bits, frame.info_bits);
    mark_defaults(params, &frame);
    traits->caution = caution_of(&frame);
    ws_turbo_resolve_decoder(params, frame.segments.blocks * frame.segments.long_bits, traits);
    return true;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    ws_lte_frame_t frame;
    if (!read_frame(params, &frame, error))
        return NULL;
    read_sizes(params, &frame);
    return ws_lte_codec_new(&frame, params);
}

const ws_channel_code_t ws_lte_turbo_channel_code = {
    .name = "lte-turbo",
    .keys = WS_TURBO_KEYS | WS_KEY_BIT(WS_CODING_PUNCTURE) | WS_KEY_BIT(WS_CODING_TRANSPORT_BLOCK) |
            WS_KEY_BIT(WS_CODING_REDUNDANCY_VERSIONS),
    .default_iterations = 8,
    .check = check,
    .create = create,
    WS_TURBO_FUNCTIONS,
};
