// No code: the information bits are sent as they are, and decided symbol by symbol.
#include "common/memory.h"
#include "waveform/coding/code.h"

#include <stdlib.h>
#include <string.h>

extern const ws_channel_code_t ws_none_channel_code;

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_coding_set_default(params, WS_CODING_INFO_BITS, WS_DEFAULT_INFO_BITS);
    const size_t bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    traits->burst_bits = WS_MIN(bits, ws_coding_symbol_bits(params));
    return ws_coding_derive(params, WS_CODING_CODED_BITS, bits, "code = none with these info_bits",
                            error);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    size_t *bits = ws_alloc(1, sizeof *bits);
    *bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    return ws_codec_new(&ws_none_channel_code, bits, *bits, *bits);
}

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const size_t *bits = state;
    memcpy(codeword, info, *bits * sizeof *info);
}

static void decode_hard(void *state, const uint32_t *codeword, ws_decoding_t *decoding) {
    encode(state, codeword, decoding->bits);
}

const ws_channel_code_t ws_none_channel_code = {
    .name = "none",
    .without_keys = WS_CHAIN_KEYS,
    .check = check,
    .create = create,
    .encode = encode,
    .decode_hard = decode_hard,
    .destroy = free,
};
