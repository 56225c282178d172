#include "waveform/fec/algebraic/divider.h"

#include "common/memory.h"
#include "waveform/fec/algebraic/algebraic_kernels.h"

#include <stdlib.h>
#include <string.h>

struct ws_divider {
    ws_division_t division;
    size_t parity_bits;
};

static uint32_t *row_of(const ws_division_t *division, size_t byte, size_t value) {
    return division->rows + (256 * byte + value) * division->row_words;
}

// Fills in the rows of the steps that have only one bit set.
static void fill_unit_rows(const ws_division_t *division, const ws_gf_t *field,
                           const ws_alphabet_t *alphabet, const uint16_t *generator,
                           size_t degree) {
    const size_t bits = alphabet->bits, step_symbols = division->step_bits / bits;
    uint16_t *remainder = ws_alloc(degree + 1, sizeof *remainder);
    for (size_t bit = 0; bit < bits; bit++) {
        memset(remainder, 0, degree * sizeof *remainder);
        remainder[0] = alphabet->elements[1U << bit];
        for (size_t symbol = step_symbols; symbol-- > 0;) {
            const size_t place = symbol * bits + bit;
            uint32_t *row = row_of(division, place / 8, 1U << place % 8);
            const uint16_t top = remainder[0];
            for (size_t i = 0; i < degree; i++) {
                remainder[i] = remainder[i + 1] ^ ws_gf_multiply(field, top, generator[i + 1]);
                row[i / step_symbols] |= (uint32_t)alphabet->symbols[remainder[i]]
                                         << i % step_symbols * bits;
            }
        }
    }
    free(remainder);
}

static void fill_other_rows(const ws_division_t *division) {
    for (size_t byte = 0; byte < 4; byte++)
        for (size_t value = 3; value < 256; value++) {
            const size_t rest = value & (value - 1);
            for (size_t i = 0; i < division->row_words; i++)
                row_of(division, byte, value)[i] =
                    row_of(division, byte, rest)[i] ^ row_of(division, byte, value ^ rest)[i];
        }
}

ws_divider_t *ws_divider_new(const ws_gf_t *field, const ws_alphabet_t *alphabet,
                             const uint16_t *generator, size_t degree, size_t info_symbols) {
    ws_divider_t *divider = ws_alloc(1, sizeof *divider);
    ws_division_t *division = &divider->division;
    divider->parity_bits = degree * alphabet->bits;
    division->info_bits = info_symbols * alphabet->bits;
    division->step_bits = 32 - 32 % alphabet->bits;
    const size_t words = WS_DIVIDE_UP(divider->parity_bits, division->step_bits);
    division->row_words = words <= 4 ? 4 : 8 * WS_DIVIDE_UP(words, 8);
    division->rows = ws_alloc(division->row_words * 4 * 256, sizeof(uint32_t));
    division->remainders = ws_alloc(division->row_words * 2 * WS_BATCH, sizeof(uint32_t));
    fill_unit_rows(division, field, alphabet, generator, degree);
    fill_other_rows(division);
    return divider;
}

void ws_divider_destroy(ws_divider_t *divider) {
    if (!divider)
        return;
    free(divider->division.rows);
    free(divider->division.remainders);
    free(divider);
}

void ws_divider_watch(ws_divider_t *divider, const atomic_bool *is_abandoned) {
    divider->division.is_abandoned = is_abandoned;
}

static uint32_t *remainder_of(const ws_division_t *division, size_t frame) {
    return division->remainders + 2 * frame * division->row_words;
}

void ws_divider_parity(ws_divider_t *divider, const uint32_t *info, uint32_t *parity) {
    const ws_algebraic_kernels_t *kernels = ws_algebraic_kernels();
    const ws_division_t *division = &divider->division;
    kernels->divide(division, info);
    for (size_t bit = 0, i = 0; bit < divider->parity_bits; bit += division->step_bits, i++) {
        uint32_t square[WS_BATCH];
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            square[frame] = remainder_of(division, frame)[i];
        kernels->transpose(square);
        memcpy(parity + bit, square,
               WS_MIN(divider->parity_bits - bit, division->step_bits) * sizeof *parity);
    }
}

uint32_t ws_divider_divide(ws_divider_t *divider, const uint32_t *received) {
    const ws_algebraic_kernels_t *kernels = ws_algebraic_kernels();
    const ws_division_t *division = &divider->division;
    kernels->divide(division, received);
    uint32_t any[WS_BATCH] = {0};
    for (size_t bit = 0, i = 0; bit < divider->parity_bits; bit += division->step_bits, i++) {
        uint32_t square[WS_BATCH] = {0};
        memcpy(square, received + division->info_bits + bit,
               WS_MIN(divider->parity_bits - bit, division->step_bits) * sizeof *received);
        kernels->transpose(square);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            any[frame] |= remainder_of(division, frame)[i] ^= square[frame];
    }
    uint32_t frames = 0;
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        frames |= (uint32_t)(any[frame] != 0) << frame;
    return frames;
}

const uint32_t *ws_divider_remainder(const ws_divider_t *divider, size_t frame) {
    return remainder_of(&divider->division, frame);
}
