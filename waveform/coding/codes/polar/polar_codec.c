#include "waveform/coding/codes/polar/polar_codec.h"

#include "common/memory.h"
#include "waveform/coding/rate_key.h"
#include "waveform/fec/polar/encoder.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    ws_polar_code_t *code;
    size_t extra_zeros;
    ws_polar_encoder_t *encoder;
    ws_polar_decoder_t *decoder;
} polar_state_t;

bool ws_polar_resolve_sizes(ws_params_t *params, size_t usual_coded_bits, ws_error_t *error) {
    const bool has_rate = ws_params_is_set(params, WS_CODING_RATE);
    const ws_fraction_t rate =
        has_rate ? ws_params_fraction(params, WS_CODING_RATE) : ws_fraction(1, 2);
    if (!ws_params_is_set(params, WS_CODING_INFO_BITS))
        ws_coding_set_default(params, WS_CODING_CODED_BITS, usual_coded_bits);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    const size_t by_rate = coded_bits * rate.numerator / rate.denominator;
    ws_coding_set_default(params, WS_CODING_INFO_BITS, WS_MAX(by_rate, 1U));
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    if ((coded_bits == 0 || (has_rate && info_bits != by_rate)) &&
        !ws_coding_derive(params, WS_CODING_CODED_BITS,
                          WS_DIVIDE_UP(info_bits * rate.denominator, rate.numerator), "the rate",
                          error))
        return false;
    ws_coding_name_rate(params);
    return true;
}

void ws_polar_resolve_list(ws_params_t *params, size_t usual_list_size, size_t usual_attempts) {
    const size_t list_key = ws_coding_own_key("list_size"), key = ws_coding_own_key("crc_attempts");
    ws_coding_set_default(params, list_key, usual_list_size);
    const size_t list_size = ws_coding_size(params, list_key);
    if (usual_attempts < list_size) {
        ws_coding_set_default(params, key, usual_attempts);
        ws_params_set_integer(params, key, (int64_t)WS_MIN(ws_coding_size(params, key), list_size));
    } else if (ws_coding_size(params, key) >= list_size) {
        ws_params_mark_redundant(params, key);
    }
}

static ws_polar_options_t options_of(const ws_params_t *params) {
    return (ws_polar_options_t){
        .list_size = ws_coding_size(params, ws_coding_own_key("list_size")),
        .is_exact = ws_coding_size(params, WS_CODING_DECODER) == WS_DECODER_SUM_PRODUCT,
        .crc_attempts = ws_coding_size(params, ws_coding_own_key("crc_attempts"))};
}

double ws_polar_decoding_ns(const ws_params_t *params, size_t length, unsigned crc_bits) {
    const ws_polar_options_t options = options_of(params);
    const double lanes = (double)ws_polar_round_up(options.list_size);
    // A path of a list costs as much as four single ones. Low on a curve, few frames need a list.
    const double paths = lanes == 1                                ? 1
                         : ws_polar_is_adaptive(options, crc_bits) ? 2 + lanes / 4
                                                                   : 4 * lanes;
    return (double)length * paths * (options.is_exact ? 0.6 : 0.1);
}

ws_codec_t *ws_polar_codec_new(const ws_channel_code_t *table, ws_polar_code_t *code,
                               size_t extra_zeros, const ws_params_t *params) {
    polar_state_t *state = ws_alloc(1, sizeof *state);
    *state = (polar_state_t){code, extra_zeros, ws_polar_encoder_new(code),
                             ws_polar_decoder_new(code, options_of(params))};
    ws_codec_t *codec = ws_codec_new(table, state, code->message_bits, code->length + extra_zeros);
    ws_codec_add_crc(codec, code->crc);
    bool is_plain = code->sent_bits == codec->codeword_bits;
    for (size_t i = 0; i < code->sent_bits; i++)
        is_plain &= code->sent_positions[i] == i;
    if (is_plain)
        return codec;
    codec->block_starts[1] = code->sent_bits;
    codec->orders[0] = ws_alloc(code->sent_bits, sizeof(uint32_t));
    memcpy(codec->orders[0], code->sent_positions, code->sent_bits * sizeof(uint32_t));
    return codec;
}

void ws_polar_codec_encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const polar_state_t *polar = state;
    ws_polar_encode(polar->encoder, info, codeword);
    memset(codeword + polar->code->length, 0, polar->extra_zeros * sizeof *codeword);
}

void ws_polar_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding) {
    (void)transmission;
    ws_polar_decoder_submit(((polar_state_t *)state)->decoder, llrs, frames, decoding);
}

void ws_polar_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding) {
    (void)transmission;
    ws_polar_decoder_finish(((polar_state_t *)state)->decoder, decoding);
}

void ws_polar_codec_watch(void *state, const atomic_bool *is_abandoned) {
    ws_polar_decoder_watch(((polar_state_t *)state)->decoder, is_abandoned);
}

void ws_polar_codec_free_state(void *state) {
    polar_state_t *polar = state;
    ws_polar_decoder_destroy(polar->decoder);
    ws_polar_encoder_destroy(polar->encoder);
    ws_polar_code_destroy(polar->code);
    free(polar);
}
