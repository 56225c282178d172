#include "waveform/coding/codes/ldpc/dvbs2_codec.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/bch.h"
#include "waveform/ldpc/dvbs2/decoder.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t info_bits;
    ws_dvbs2_layers_t *layers;
    // The default decoder, or else the general one with its matrix.
    ws_dvbs2_decoder_t *decoder;
    ws_ldpc_decoder_t *general_decoder;
    ws_ldpc_matrix_t *matrix;
    // With the outer code only.
    ws_bch_t *bch;
    uint32_t *bch_codewords;
} dvbs2_state_t;

ws_codec_t *ws_dvbs2_codec_new(const ws_channel_code_t *table, const ws_dvbs2_code_t *code,
                               bool has_outer_code, const ws_ldpc_options_t *options) {
    dvbs2_state_t *self = ws_alloc(1, sizeof *self);
    self->info_bits = has_outer_code ? ws_dvbs2_bch_info_bits(code) : code->ldpc_info_bits;
    self->layers = ws_dvbs2_layers_new(code);
    if (ws_ldpc_is_default(options)) {
        self->decoder = ws_dvbs2_decoder_new(self->layers, options->max_iterations);
    } else {
        self->matrix = ws_dvbs2_matrix(self->layers);
        self->general_decoder =
            ws_ldpc_decoder_with_options(self->matrix, code->ldpc_info_bits, options);
    }
    if (has_outer_code) {
        self->bch = ws_bch_new(&(ws_bch_code_t){.field_polynomial = ws_dvbs2_field_polynomial(code),
                                                .correctable_errors = code->bch_errors,
                                                .info_bits = self->info_bits});
        self->bch_codewords = ws_alloc(code->ldpc_info_bits, sizeof(uint32_t));
    }
    return ws_codec_new(table, self, self->info_bits, code->coded_bits);
}

void ws_dvbs2_codec_encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const dvbs2_state_t *self = state;
    if (self->bch)
        ws_bch_encode(self->bch, info, codeword);
    else
        memcpy(codeword, info, self->info_bits * sizeof *info);
    ws_dvbs2_encode(self->layers, codeword);
}

static void decode_ldpc(const dvbs2_state_t *self, const ws_llr_row_t *llrs, uint32_t frames,
                        ws_decoding_t *decoding) {
    if (self->decoder) {
        ws_dvbs2_decode(self->decoder, llrs, frames, decoding);
        return;
    }
    ws_ldpc_decoder_submit(self->general_decoder, llrs, frames, decoding);
    ws_ldpc_decoder_finish(self->general_decoder, decoding);
}

void ws_dvbs2_codec_decode(void *state, const ws_llr_row_t *llrs, uint32_t frames,
                           size_t transmission, ws_decoding_t *decoding) {
    (void)transmission;
    const dvbs2_state_t *self = state;
    if (!self->bch) {
        decode_ldpc(self, llrs, frames, decoding);
        return;
    }
    ws_decoding_t inner = {.bits = self->bch_codewords};
    decode_ldpc(self, llrs, frames, &inner);
    memcpy(decoding->iterations, inner.iterations, sizeof inner.iterations);
    ws_bch_decode(self->bch, inner.bits, frames, decoding->bits);
}

void ws_dvbs2_codec_watch(void *state, const atomic_bool *is_abandoned) {
    const dvbs2_state_t *self = state;
    if (self->bch)
        ws_bch_watch(self->bch, is_abandoned);
    if (self->decoder)
        ws_dvbs2_decoder_watch(self->decoder, is_abandoned);
    else
        ws_ldpc_decoder_watch(self->general_decoder, is_abandoned);
}

void ws_dvbs2_codec_free_state(void *state) {
    dvbs2_state_t *self = state;
    ws_dvbs2_decoder_destroy(self->decoder);
    ws_ldpc_decoder_destroy(self->general_decoder);
    ws_ldpc_matrix_destroy(self->matrix);
    ws_bch_destroy(self->bch);
    free(self->bch_codewords);
    free(self->layers);
    free(self);
}
