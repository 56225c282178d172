// The table of `code = bch`.
#include "waveform/fec/algebraic/bch.h"

#include "common/memory.h"
#include "waveform/coding/codes/algebraic/algebraic_sizes.h"
#include "waveform/fec/algebraic/erasures.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_bch_channel_code;

typedef struct {
    ws_bch_t *bch;
    size_t coded_bits;
    uint32_t *received, *erased;
} state_t;

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    return ws_algebraic_resolve(WS_BCH_FAMILY, params, traits, error);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_algebraic_sizes_t sizes = ws_algebraic_sizes(WS_BCH_FAMILY, params);
    const ws_bch_code_t code = {.field_polynomial = ws_gf_usual_polynomial(sizes.field_bits),
                                .correctable_errors = sizes.correctable_errors,
                                .info_bits = sizes.info_bits,
                                .is_extended = sizes.has_extra_check};
    state_t *state = ws_alloc(1, sizeof *state);
    *state = (state_t){.bch = ws_bch_new(&code),
                       .coded_bits = sizes.coded_bits,
                       .received = ws_alloc(sizes.coded_bits, sizeof(uint32_t)),
                       .erased = ws_alloc(sizes.coded_bits, sizeof(uint32_t))};
    ws_codec_t *codec =
        ws_codec_new(&ws_bch_channel_code, state, sizes.info_bits, sizes.coded_bits);
    codec->is_hard = true;
    return codec;
}

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const state_t *self = state;
    ws_bch_encode(self->bch, info, codeword);
}

static void decode_hard(void *state, const uint32_t *codeword, ws_decoding_t *decoding) {
    const state_t *self = state;
    ws_bch_decode(self->bch, codeword, WS_ALL_FRAMES, decoding->bits);
}

// For an erasure channel: of a soft bit it uses only the sign, and whether it is 0.
static void decode(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    const state_t *self = state;
    ws_split_erasures(llrs, self->coded_bits, self->received, self->erased);
    ws_bch_decode_erasures(self->bch, self->received, self->erased, frames, decoding->bits);
}

static void watch(void *state, const atomic_bool *is_abandoned) {
    const state_t *self = state;
    ws_bch_watch(self->bch, is_abandoned);
}

static void destroy(void *state) {
    state_t *self = state;
    ws_bch_destroy(self->bch);
    free(self->received);
    free(self->erased);
    free(self);
}

const ws_channel_code_t ws_bch_channel_code = {
    .name = "bch",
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
