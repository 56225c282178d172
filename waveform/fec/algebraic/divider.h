// Division by a cyclic code's generator polynomial, for a batch of frames (see dsp/batch.h). It
// gives the parity bits of a message, and the remainder of a received word.
//
// Each frame is divided as a CRC is, by table look-ups for up to 32 bits at a time. Only the tables
// know of the field, so binary codes and codes of symbols in any basis take the same steps.
#pragma once

#include "waveform/fec/algebraic/field.h"

#include <stdatomic.h>

// How a code's symbols stand for field elements. Bit 0 of a symbol is sent first.
typedef struct {
    unsigned bits;
    const uint16_t *elements; // by symbol
    const uint16_t *symbols;  // by element
} ws_alphabet_t;

typedef struct ws_divider ws_divider_t;

// Creates a divider for words of `info_symbols` and then `degree` parity symbols. Words and the
// monic generator have their highest power first.
ws_divider_t *ws_divider_new(const ws_gf_t *field, const ws_alphabet_t *alphabet,
                             const uint16_t *generator, size_t degree, size_t info_symbols);

// Frees the divider. It takes NULL.
void ws_divider_destroy(ws_divider_t *divider);

// Tells it of a flag, which may be NULL. Once that is set, results no longer matter.
void ws_divider_watch(ws_divider_t *divider, const atomic_bool *is_abandoned);

// Writes the parity bits that make the information bits a codeword.
void ws_divider_parity(ws_divider_t *divider, const uint32_t *info, uint32_t *parity);

// Divides received words, and returns the frames that leave a remainder.
uint32_t ws_divider_divide(ws_divider_t *divider, const uint32_t *received);

// Returns a frame's remainder from the last division, highest power first. Each word has as many
// whole symbols as fit, from bit 0 on.
const uint32_t *ws_divider_remainder(const ws_divider_t *divider, size_t frame);
