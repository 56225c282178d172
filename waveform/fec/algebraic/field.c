#include "waveform/fec/algebraic/field.h"

#include "common/memory.h"

#include <assert.h>
#include <stdlib.h>

// Those of 8 and 10 bits are of DVB's and Ethernet's Reed-Solomon codes, and those of 14 and 16
// bits of DVB-S2's BCH codes.
static const uint32_t USUAL_POLYNOMIALS[WS_GF_MAX_BITS + 1] = {
    [2] = 0x7, 0xB,   0x13,   0x25,   0x43,   0x89,   0x11D,  0x211,
    0x409,     0x805, 0x1053, 0x201B, 0x402B, 0x8003, 0x1002D};

uint32_t ws_gf_usual_polynomial(unsigned bits) {
    return USUAL_POLYNOMIALS[bits];
}

ws_gf_t *ws_gf_new(uint32_t polynomial, unsigned alpha_power) {
    ws_gf_t *field = ws_alloc(1, sizeof *field);
    field->bits = 31 - (unsigned)__builtin_clz(polynomial);
    field->polynomial = polynomial;
    const uint32_t order = field->order = (1U << field->bits) - 1;
    field->powers = ws_alloc(4 * (size_t)order + 1, sizeof *field->powers);
    field->logs = ws_alloc((size_t)order + 1, sizeof *field->logs);
    field->logs[0] = 2 * order;
    for (uint32_t log = 0, element = 1; log < order; log++) {
        assert(log == 0 || element > 1);
        field->powers[log] = field->powers[log + order] = (uint16_t)element;
        field->logs[element] = log;
        for (unsigned i = 0; i < alpha_power; i++)
            element = element << 1 ^ (element > order / 2 ? polynomial : 0);
    }
    return field;
}

void ws_gf_destroy(ws_gf_t *field) {
    if (!field)
        return;
    free(field->powers);
    free(field->logs);
    free(field);
}

void ws_gf_add_factor(const ws_gf_t *field, uint16_t *polynomial, size_t degree, uint32_t log) {
    polynomial[degree + 1] = 0;
    for (size_t i = degree + 1; i > 0; i--)
        polynomial[i] ^= field->powers[field->logs[polynomial[i - 1]] + log];
}
