// Reed-Solomon codes, shortened and extended too, with an errors-and-erasures decoder. It works on
// a batch of frames; see dsp/batch.h.
//
// A codeword has the information symbols and then the parity symbols, both with the highest power
// first. A symbol's top bit comes first.
#pragma once

#include "waveform/fec/algebraic/field.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    uint32_t field_polynomial; // primitive, with its top term
    // The parity checks are at successive powers of alpha = x^alpha_power, from alpha^first_root.
    unsigned alpha_power, first_root;
    const uint16_t *basis; // NULL, or the symbols that stand for x^0, x^1 and so on

    // Together at most 2^m - 1, or 2^m if it is extended. Fewer shorten the code.
    size_t info_symbols;
    size_t parity_symbols; // from 2 to 2 * WS_MAX_CORRECTABLE_ERRORS + 1
    // The check at the first root, which must be 0, is not the generator's. Instead the last parity
    // symbol is the sum of all the other symbols.
    bool is_extended;
} ws_rs_code_t;

typedef struct ws_rs ws_rs_t;

// Creates an encoder and decoder for one thread.
ws_rs_t *ws_rs_new(const ws_rs_code_t *code);

// Frees the encoder and decoder. It takes NULL.
void ws_rs_destroy(ws_rs_t *rs);

// Tells them of a flag, which may be NULL. Once that is set, results no longer matter.
void ws_rs_watch(ws_rs_t *rs, const atomic_bool *is_abandoned);

// Writes the codewords. `info` may be the same array as `codeword`.
void ws_rs_encode(ws_rs_t *rs, const uint32_t *info, uint32_t *codeword);

// Corrects e wrong and f erased symbols in each of `frames`, as long as 2e + f is at most the
// number of parity symbols. A symbol is erased if any of its bits is flagged in `erased`, which may
// be NULL.
//
// Writes the information bits, and returns the frames that are further than that from any codeword.
// Those keep their received bits, as do the frames that were not asked for. `info` may be the same
// array as `received`.
uint32_t ws_rs_decode(ws_rs_t *rs, const uint32_t *received, const uint32_t *erased,
                      uint32_t frames, uint32_t *info);
