// The rules for the keys of `code = ccsds-turbo`, and its table.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/codes/turbo/turbo.h"
#include "waveform/coding/crc_key.h"
#include "waveform/fec/turbo/ccsds.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_ccsds_turbo_channel_code;

// The rates are 1 over these. The first that fits the keys is taken.
static const size_t STEP_BITS[] = {2, 3, 4, 6};

static bool allows_rate(const ws_params_t *params, size_t step_bits) {
    return !ws_params_is_set(params, WS_CODING_RATE) ||
           ws_fraction_compare(ws_params_fraction(params, WS_CODING_RATE),
                               ws_fraction(1, step_bits)) == 0;
}

static size_t coded_bits_of(size_t block_bits, size_t step_bits) {
    return (block_bits + WS_CCSDS_TURBO_TAIL_STEPS) * step_bits;
}

static bool refuse_info_bits(const ws_params_t *params, size_t crc_bits, ws_error_t *error) {
    const size_t *sizes = ws_ccsds_turbo_sizes;
    return ws_fail_key(error, "info_bits",
                       "with code = ccsds-turbo%s, info_bits takes %zu, %zu, %zu or %zu, not %s",
                       crc_bits ? " and this crc" : "", sizes[0] - crc_bits, sizes[1] - crc_bits,
                       sizes[2] - crc_bits, sizes[3] - crc_bits,
                       ws_params_text(params, WS_CODING_INFO_BITS));
}

// Finds the first code that fits the keys. If there is none, it lists the coded_bits of those that
// fit the other two.
static bool resolve_sizes(ws_params_t *params, size_t crc_bits, ws_error_t *error) {
    char fitting[256] = "";
    bool is_size_known = false;
    for (size_t size = 0; size < WS_CCSDS_TURBO_SIZES; size++) {
        const size_t block_bits = ws_ccsds_turbo_sizes[size];
        if (!ws_coding_allows(params, WS_CODING_INFO_BITS, block_bits - crc_bits))
            continue;
        is_size_known = true;
        for (const size_t *bits = STEP_BITS; bits < STEP_BITS + WS_COUNT_OF(STEP_BITS); bits++) {
            const size_t coded_bits = coded_bits_of(block_bits, *bits);
            if (!allows_rate(params, *bits))
                continue;
            if (ws_coding_allows(params, WS_CODING_CODED_BITS, coded_bits)) {
                ws_coding_set_default(params, WS_CODING_INFO_BITS, block_bits - crc_bits);
                ws_coding_set_default(params, WS_CODING_CODED_BITS, coded_bits);
                ws_params_set_fraction(params, WS_CODING_RATE, ws_fraction(1, *bits));
                return true;
            }
            ws_text_append(fitting, sizeof fitting, "%s%zu", *fitting ? ", " : "", coded_bits);
        }
    }
    if (!is_size_known)
        return refuse_info_bits(params, crc_bits, error);
    if (!*fitting)
        return ws_fail_key(error, "rate",
                           "with code = ccsds-turbo, rate takes 1/2, 1/3, 1/4 or 1/6, not %s",
                           ws_params_text(params, WS_CODING_RATE));
    return ws_fail_key(error, "coded_bits",
                       "coded_bits cannot be %s; with its tail, code = ccsds-turbo here sends %s",
                       ws_params_text(params, WS_CODING_CODED_BITS), fitting);
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    if (!resolve_sizes(params, ws_coding_crc(params).bits, error))
        return false;
    ws_turbo_resolve_decoder(params, 2 * ws_coding_size(params, WS_CODING_INFO_BITS), traits);
    return true;
}

// Rate 1/2 sends the first encoder's parity bit at even steps and the second's at odd ones.
static void puncture_to_half(ws_codec_t *codec, const ws_turbo_code_t *code) {
    bool *is_unsent = ws_alloc(codec->codeword_bits, sizeof *is_unsent);
    for (size_t step = 0; step < code->block_bits + WS_CCSDS_TURBO_TAIL_STEPS; step++)
        is_unsent[ws_turbo_position(code, 1 - step % 2, step, 1)] = true;
    ws_codec_puncture(codec, is_unsent);
    free(is_unsent);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_crc_t crc = ws_coding_crc(params);
    const size_t block_bits = ws_coding_size(params, WS_CODING_INFO_BITS) + crc.bits;
    const size_t step_bits = ws_params_fraction(params, WS_CODING_RATE).denominator;
    const ws_turbo_blocks_t blocks = {.code =
                                          ws_ccsds_turbo_code_new(block_bits, WS_MAX(step_bits, 3)),
                                      .block_bits = block_bits,
                                      .crc = crc};
    ws_codec_t *codec = ws_turbo_codec_new(&ws_ccsds_turbo_channel_code, &blocks, params);
    ws_codec_add_crc(codec, crc);
    if (step_bits == 2)
        puncture_to_half(codec, blocks.code);
    return codec;
}

const ws_channel_code_t ws_ccsds_turbo_channel_code = {
    .name = "ccsds-turbo",
    .keys = WS_TURBO_KEYS,
    .default_iterations = 10,
    .check = check,
    .create = create,
    WS_TURBO_FUNCTIONS,
};
