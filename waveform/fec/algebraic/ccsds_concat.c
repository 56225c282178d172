#include "waveform/fec/algebraic/ccsds_concat.h"

#include "common/memory.h"
#include "waveform/fec/conv.h"

#include <stdlib.h>
#include <string.h>

enum { SYMBOL_BITS = 8, TAIL_BITS = 6, MAX_PERIOD = 7 };

// The constants of CCSDS 131.0-B.
const unsigned ws_ccsds_inner_periods[WS_CCSDS_INNER_RATES] = {1, 2, 3, 5, 7};
static const unsigned GENERATORS[] = {0171, 0133};
// Bit i of a step says that the output of generator i is sent.
static const uint8_t SENT[WS_CCSDS_INNER_RATES][MAX_PERIOD] = {
    {3}, {3, 2}, {3, 2, 1}, {3, 2, 1, 2, 1}, {3, 2, 2, 2, 1, 2, 1}};
static const uint16_t DUAL_BASIS[SYMBOL_BITS] = {0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D};

struct ws_ccsds_concat {
    ws_ccsds_concat_code_t code;
    size_t codeword_symbols, coded_bits;
    ws_rs_t *rs;
    ws_conv_t *conv;
    uint32_t *codeword, *block;
    ws_llr_row_t *restored; // NULL, or the soft bits with the inversion undone
};

ws_rs_code_t ws_ccsds_outer_code(const ws_ccsds_concat_code_t *code) {
    return (ws_rs_code_t){.field_polynomial = 0x187,
                          .alpha_power = 11,
                          .first_root = 128 - (unsigned)code->correctable_errors,
                          .basis = DUAL_BASIS,
                          .info_symbols = code->info_symbols,
                          .parity_symbols = 2 * code->correctable_errors};
}

static size_t block_bits(const ws_ccsds_concat_code_t *code) {
    return code->depth * (code->info_symbols + 2 * code->correctable_errors) * SYMBOL_BITS;
}

// The first step of a period sends two bits, and each other step one.
size_t ws_ccsds_concat_coded_bits(const ws_ccsds_concat_code_t *code) {
    const size_t steps = block_bits(code) + TAIL_BITS;
    return steps + WS_DIVIDE_UP(steps, ws_ccsds_inner_periods[code->inner_rate]);
}

// The standard inverts the second output only where nothing is punctured.
static bool is_inverted(const ws_ccsds_concat_code_t *code) {
    return ws_ccsds_inner_periods[code->inner_rate] == 1;
}

ws_ccsds_concat_t *ws_ccsds_concat_new(const ws_ccsds_concat_code_t *code) {
    ws_ccsds_concat_t *self = ws_alloc(1, sizeof *self);
    self->code = *code;
    self->codeword_symbols = code->info_symbols + 2 * code->correctable_errors;
    self->coded_bits = ws_ccsds_concat_coded_bits(code);
    const ws_rs_code_t outer = ws_ccsds_outer_code(code);
    self->rs = ws_rs_new(&outer);
    ws_conv_code_t inner = ws_conv_code(GENERATORS, 2);
    inner.period = ws_ccsds_inner_periods[code->inner_rate];
    memcpy(inner.sent, SENT[code->inner_rate], MAX_PERIOD);
    self->conv = ws_conv_new(&inner, block_bits(code));
    self->codeword = ws_alloc(self->codeword_symbols * SYMBOL_BITS, sizeof *self->codeword);
    self->block = ws_alloc(block_bits(code), sizeof *self->block);
    if (is_inverted(code))
        self->restored = ws_alloc(self->coded_bits, sizeof *self->restored);
    return self;
}

void ws_ccsds_concat_destroy(ws_ccsds_concat_t *concat) {
    if (!concat)
        return;
    ws_rs_destroy(concat->rs);
    ws_conv_destroy(concat->conv);
    free(concat->codeword);
    free(concat->block);
    free(concat->restored);
    free(concat);
}

// The strides are in symbols.
static void copy_symbols(uint32_t *to, size_t to_stride, const uint32_t *from, size_t from_stride,
                         size_t symbols) {
    for (size_t i = 0; i < symbols; i++)
        memcpy(to + i * to_stride * SYMBOL_BITS, from + i * from_stride * SYMBOL_BITS,
               SYMBOL_BITS * sizeof *to);
}

void ws_ccsds_concat_encode(ws_ccsds_concat_t *concat, const uint32_t *info, uint32_t *coded) {
    const size_t depth = concat->code.depth;
    for (size_t i = 0; i < depth; i++) {
        copy_symbols(concat->codeword, 1, info + i * SYMBOL_BITS, depth, concat->code.info_symbols);
        ws_rs_encode(concat->rs, concat->codeword, concat->codeword);
        copy_symbols(concat->block + i * SYMBOL_BITS, depth, concat->codeword, 1,
                     concat->codeword_symbols);
    }
    ws_conv_encode(concat->conv, concat->block, coded);
    if (is_inverted(&concat->code))
        for (size_t bit = 1; bit < concat->coded_bits; bit += 2)
            coded[bit] = ~coded[bit];
}

static void undo_inversion(const ws_llr_row_t *restrict llrs, size_t count,
                           ws_llr_row_t *restrict restored) {
    for (size_t bit = 0; bit < count; bit += 2) {
        restored[bit] = llrs[bit];
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            restored[bit + 1].frames[frame] = (int16_t)-llrs[bit + 1].frames[frame];
    }
}

void ws_ccsds_concat_decode(ws_ccsds_concat_t *concat, const ws_llr_row_t *llrs, uint32_t frames,
                            uint32_t *info) {
    const size_t depth = concat->code.depth;
    if (concat->restored)
        undo_inversion(llrs, concat->coded_bits, concat->restored);
    ws_conv_decode(concat->conv, concat->restored ? concat->restored : llrs, concat->block);
    for (size_t i = 0; i < depth; i++) {
        copy_symbols(concat->codeword, 1, concat->block + i * SYMBOL_BITS, depth,
                     concat->codeword_symbols);
        ws_rs_decode(concat->rs, concat->codeword, NULL, frames, concat->codeword);
        copy_symbols(info + i * SYMBOL_BITS, depth, concat->codeword, 1, concat->code.info_symbols);
    }
}
