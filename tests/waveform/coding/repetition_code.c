// A repetition code with a key of its own. It shows all that a new code needs: this file, and one
// line in waveform/coding/code_list.c. Only new_code_test is built with it.
#include "common/memory.h"
#include "waveform/coding/code.h"

#include <stdlib.h>

extern const ws_channel_code_t ws_repetition_channel_code;

static const ws_param_t OWN_KEYS[] = {{.name = "copies",
                                       .type = WS_PARAM_INTEGER,
                                       .min = 1,
                                       .max = 15,
                                       .default_text = "3",
                                       .help = "how often each bit is sent"}};

typedef struct {
    size_t info_bits, copies;
} repetition_t;

static repetition_t repetition_of(const ws_params_t *params) {
    return (repetition_t){ws_coding_size(params, WS_CODING_INFO_BITS),
                          ws_coding_size(params, ws_coding_own_key("copies"))};
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_coding_set_default(params, WS_CODING_INFO_BITS, WS_DEFAULT_INFO_BITS);
    const repetition_t code = repetition_of(params);
    traits->decoding_ns = 0.1 * (double)(code.info_bits * code.copies);
    return ws_coding_derive(params, WS_CODING_CODED_BITS, code.info_bits * code.copies, "copies",
                            error);
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    repetition_t *code = ws_alloc(1, sizeof *code);
    *code = repetition_of(params);
    return ws_codec_new(&ws_repetition_channel_code, code, code->info_bits,
                        code->info_bits * code->copies);
}

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const repetition_t *code = state;
    for (size_t bit = 0; bit < code->info_bits * code->copies; bit++)
        codeword[bit] = info[bit % code->info_bits];
}

static void decode(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)frames, (void)transmission;
    const repetition_t *code = state;
    for (size_t bit = 0; bit < code->info_bits; bit++) {
        decoding->bits[bit] = 0;
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            int sum = 0;
            for (size_t copy = 0; copy < code->copies; copy++)
                sum += llrs[copy * code->info_bits + bit].frames[frame];
            decoding->bits[bit] |= (uint32_t)(sum < 0) << frame;
        }
    }
}

const ws_channel_code_t ws_repetition_channel_code = {
    .name = "repetition",
    .own_keys = OWN_KEYS,
    .own_key_count = WS_COUNT_OF(OWN_KEYS),
    .check = check,
    .create = create,
    .encode = encode,
    .decode = decode,
    .destroy = free,
};
