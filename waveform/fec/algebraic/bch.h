// Narrow-sense binary BCH codes, shortened and extended too, with an algebraic decoder. It works on
// a batch of frames; see dsp/batch.h.
//
// A codeword has the information bits, then the parity bits, both with the highest power first, and
// then the overall parity bit if the code is extended.
#pragma once

#include "waveform/fec/algebraic/field.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    uint32_t field_polynomial; // primitive, with its top term: 0x1002D is x^16+x^5+x^3+x^2+1
    // t, from 1 to WS_MAX_CORRECTABLE_ERRORS. The generator has the roots alpha^1 to alpha^2t.
    size_t correctable_errors;
    size_t info_bits; // with the parity bits at most 2^m - 1; fewer shorten the code
    bool is_extended;
} ws_bch_code_t;

// Returns how many parity bits the code that corrects `errors` errors has more than the one that
// corrects one less. That may be 0. Twice `errors` must be below 2^field_bits.
size_t ws_bch_added_parity_bits(unsigned field_bits, size_t errors);

// Returns the length of a codeword.
size_t ws_bch_coded_bits(const ws_bch_code_t *code);

typedef struct ws_bch ws_bch_t;

// Creates an encoder and decoder for one thread.
ws_bch_t *ws_bch_new(const ws_bch_code_t *code);

// Frees the encoder and decoder. It takes NULL.
void ws_bch_destroy(ws_bch_t *bch);

// Tells them of a flag, which may be NULL. Once that is set, results no longer matter.
void ws_bch_watch(ws_bch_t *bch, const atomic_bool *is_abandoned);

// Writes the codewords. `info` may be the same array as `codeword`.
void ws_bch_encode(ws_bch_t *bch, const uint32_t *info, uint32_t *codeword);

// Corrects up to t errors in each of `frames`, writes the information bits, and returns the frames
// that are further than that from any codeword. Those keep their received bits, as do the frames
// that were not asked for. `info` may be the same array as `received`.
uint32_t ws_bch_decode(ws_bch_t *bch, const uint32_t *received, uint32_t frames, uint32_t *info);

// Does the same for e errors and the f bits flagged in `erased`, as long as 2e + f is at most 2t,
// or 2t + 1 for an extended code. `info` must be an array of its own.
uint32_t ws_bch_decode_erasures(ws_bch_t *bch, const uint32_t *received, const uint32_t *erased,
                                uint32_t frames, uint32_t *info);
