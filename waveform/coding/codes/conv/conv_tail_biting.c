// The codec of `code = conv` with `termination = tail-biting`.
#include "waveform/coding/code.h"
#include "waveform/coding/codes/conv/conv.h"
#include "waveform/fec/tail_biting/tail_biting.h"

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    ws_tail_biting_encode(state, info, codeword);
}

static void decode(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    if (frames)
        ws_tail_biting_decode(state, llrs, frames, decoding->bits);
}

static void watch(void *state, const atomic_bool *is_abandoned) {
    ws_tail_biting_watch(state, is_abandoned);
}

static void destroy(void *state) {
    ws_tail_biting_destroy(state);
}

static const ws_channel_code_t TAIL_BITING_CODE = {
    .name = "conv", .encode = encode, .decode = decode, .watch = watch, .destroy = destroy};

ws_codec_t *ws_tail_biting_codec_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                                     size_t info_bits) {
    return ws_codec_new(&TAIL_BITING_CODE, ws_tail_biting_new(code, puncturing, info_bits),
                        info_bits, ws_puncturing_sent_bits(puncturing, info_bits));
}
