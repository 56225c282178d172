// The table of `code = rs`.
#include "waveform/fec/algebraic/rs.h"

#include "common/memory.h"
#include "waveform/coding/codes/algebraic/algebraic_sizes.h"
#include "waveform/fec/algebraic/erasures.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_rs_channel_code;

typedef struct {
    ws_rs_t *rs;
    size_t coded_bits;
    uint32_t *received, *erased;
} state_t;

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    return ws_algebraic_resolve(WS_RS_FAMILY, params, traits, error);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_algebraic_sizes_t sizes = ws_algebraic_sizes(WS_RS_FAMILY, params);
    const unsigned bits = sizes.field_bits;
    const ws_rs_code_t code = {.field_polynomial = ws_gf_usual_polynomial(bits),
                               .alpha_power = 1,
                               .info_symbols = sizes.info_bits / bits,
                               .parity_symbols =
                                   2 * sizes.correctable_errors + sizes.has_extra_check,
                               .is_extended = sizes.coded_bits == (size_t)bits << bits};
    state_t *state = ws_alloc(1, sizeof *state);
    *state = (state_t){.rs = ws_rs_new(&code),
                       .coded_bits = sizes.coded_bits,
                       .received = ws_alloc(sizes.coded_bits, sizeof(uint32_t)),
                       .erased = ws_alloc(sizes.coded_bits, sizeof(uint32_t))};
    ws_codec_t *codec = ws_codec_new(&ws_rs_channel_code, state, sizes.info_bits, sizes.coded_bits);
    codec->is_hard = true;
    return codec;
}

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const state_t *self = state;
    ws_rs_encode(self->rs, info, codeword);
}

static void decode_hard(void *state, const uint32_t *codeword, ws_decoding_t *decoding) {
    const state_t *self = state;
    ws_rs_decode(self->rs, codeword, NULL, WS_ALL_FRAMES, decoding->bits);
}

// For an erasure channel: of a soft bit it uses only the sign, and whether it is 0.
static void decode(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    const state_t *self = state;
    ws_split_erasures(llrs, self->coded_bits, self->received, self->erased);
    ws_rs_decode(self->rs, self->received, self->erased, frames, decoding->bits);
}

static void watch(void *state, const atomic_bool *is_abandoned) {
    const state_t *self = state;
    ws_rs_watch(self->rs, is_abandoned);
}

static void destroy(void *state) {
    state_t *self = state;
    ws_rs_destroy(self->rs);
    free(self->received);
    free(self->erased);
    free(self);
}

const ws_channel_code_t ws_rs_channel_code = {
    .name = "rs",
    .keys = WS_KEY_BIT(WS_CODING_RATE),
    .own_keys = ws_algebraic_keys,
    .own_key_count = WS_COUNT_OF(ws_algebraic_keys),
    .decoders = WS_DECODER_BIT(WS_DECODER_ALGEBRAIC),
    .check = check,
    .create = create,
    .encode = encode,
    .decode = decode,
    .decode_hard = decode_hard,
    .watch = watch,
    .destroy = destroy,
};
