#include "waveform/coding/codes/turbo/turbo.h"

#include "common/memory.h"

#include <stdlib.h>

const ws_param_t ws_extrinsic_scale_key = {
    .name = "extrinsic_scale",
    .type = WS_PARAM_REAL,
    .min = 0.1,
    .max = 1,
    .default_help = "rises from 0.6 to 1 with max-log-map; 1 with log-map",
    .help = "fixed factor on the LLRs that a turbo code's two decoders exchange"};

typedef struct {
    ws_turbo_blocks_t blocks;
    ws_turbo_decoder_t *decoders[2]; // for the short blocks, if there are any, and for the others
    size_t block;                    // that is selected
} turbo_state_t;

static bool is_log_map(const ws_params_t *params) {
    return ws_coding_size(params, WS_CODING_DECODER) == WS_DECODER_LOG_MAP;
}

void ws_turbo_resolve_decoder(ws_params_t *params, size_t trellis_bits, ws_code_traits_t *traits) {
    const size_t scale = ws_coding_own_key(ws_extrinsic_scale_key.name);
    if (is_log_map(params) && !ws_params_is_set(params, scale))
        ws_params_set_real(params, scale, 1);
    // Most of a sweep's frames lie low on its curves, where they take few iterations.
    const size_t iterations = WS_MIN(ws_coding_size(params, WS_CODING_ITERATIONS), 4);
    traits->decoding_ns = (double)(trellis_bits * iterations) * (is_log_map(params) ? 2 : 0.35);
}

ws_codec_t *ws_turbo_codec_new(const ws_channel_code_t *code, const ws_turbo_blocks_t *blocks,
                               const ws_params_t *params) {
    const size_t scale = ws_coding_own_key(ws_extrinsic_scale_key.name);
    const ws_turbo_options_t options = {
        .rule = is_log_map(params) ? WS_TURBO_LOG_MAP : WS_TURBO_MAX_LOG_MAP,
        .max_iterations = (uint16_t)ws_coding_size(params, WS_CODING_ITERATIONS),
        .extrinsic_scale = ws_params_is_set(params, scale) ? (float)ws_params_real(params, scale)
                                                           : WS_TURBO_RISING_SCALE,
        .crc = blocks->crc};
    turbo_state_t *state = ws_alloc(1, sizeof *state);
    state->blocks = *blocks;
    if (blocks->short_code)
        state->decoders[0] = ws_turbo_decoder_new(blocks->short_code, options);
    state->decoders[1] = ws_turbo_decoder_new(blocks->code, options);
    return ws_codec_new(code, state, blocks->block_bits, ws_turbo_codeword_bits(blocks->code));
}

void ws_turbo_codec_select_block(void *state, size_t block) {
    ((turbo_state_t *)state)->block = block;
}

typedef struct {
    const ws_turbo_code_t *code;
    ws_turbo_decoder_t *decoder;
    size_t filler_bits, first_bit;
} block_t;

static block_t selected_block(const turbo_state_t *turbo) {
    const bool is_short = turbo->block < turbo->blocks.short_blocks;
    const ws_turbo_code_t *code = is_short ? turbo->blocks.short_code : turbo->blocks.code;
    const size_t filler_bits = turbo->block == 0 ? turbo->blocks.filler_bits : 0;
    return (block_t){code, turbo->decoders[!is_short], filler_bits,
                     turbo->blocks.block_bits + filler_bits - code->block_bits};
}

void ws_turbo_codec_encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const block_t block = selected_block(state);
    ws_turbo_encode(block.code, block.filler_bits, info + block.first_bit, codeword);
}

void ws_turbo_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding) {
    (void)transmission;
    const block_t block = selected_block(state);
    ws_turbo_decoder_submit(block.decoder,
                            &(ws_turbo_batch_t){llrs, frames, block.filler_bits, block.first_bit},
                            decoding);
}

void ws_turbo_codec_finish(void *state, size_t transmission, const ws_decoding_t *decoding) {
    (void)transmission;
    const turbo_state_t *turbo = state;
    for (size_t i = 0; i < WS_COUNT_OF(turbo->decoders); i++)
        if (turbo->decoders[i])
            ws_turbo_decoder_finish(turbo->decoders[i], decoding);
}

void ws_turbo_codec_watch(void *state, const atomic_bool *is_abandoned) {
    const turbo_state_t *turbo = state;
    for (size_t i = 0; i < WS_COUNT_OF(turbo->decoders); i++)
        if (turbo->decoders[i])
            ws_turbo_decoder_watch(turbo->decoders[i], is_abandoned);
}

void ws_turbo_codec_free_state(void *state) {
    turbo_state_t *turbo = state;
    for (size_t i = 0; i < WS_COUNT_OF(turbo->decoders); i++)
        ws_turbo_decoder_destroy(turbo->decoders[i]);
    ws_turbo_code_destroy(turbo->blocks.code);
    ws_turbo_code_destroy(turbo->blocks.short_code);
    free(turbo);
}
