// A turbo code: two constituent encoders, of which the second reads the block through an
// interleaver. Each ends in state 0, by a tail of its own.
//
// A codeword holds, for each bit of the block, that bit, the first encoder's parity bits and the
// second's. The tails follow.
#pragma once

#include "waveform/fec/turbo/constituent.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The position of a bit that the codeword leaves out.
#define WS_TURBO_ABSENT SIZE_MAX

typedef struct {
    size_t block_bits; // a multiple of 8
    ws_constituent_name_t constituents[2];
    // If set, each tail comes whole with its encoder's input bits, as in LTE. Otherwise the tails
    // run side by side like the steps before them, without the second encoder's input.
    bool are_tails_apart;
    uint32_t *orders[2]; // for each encoder, the bit of the block that it reads at each step
} ws_turbo_code_t;

// Creates a code whose caller then writes the interleaver into `orders[1]`.
ws_turbo_code_t *ws_turbo_code_new(size_t block_bits, ws_constituent_name_t first,
                                   ws_constituent_name_t second, bool are_tails_apart);

// Frees the code. It takes NULL.
void ws_turbo_code_destroy(ws_turbo_code_t *code);

// Returns the constituent code of encoder 0 or 1.
static inline const ws_constituent_t *ws_turbo_constituent(const ws_turbo_code_t *code,
                                                           size_t encoder) {
    return &ws_constituents[code->constituents[encoder]];
}

// Returns how many bits the codeword holds for each bit of the block.
size_t ws_turbo_step_bits(const ws_turbo_code_t *code);

// Returns the codeword's length, with the tails.
size_t ws_turbo_codeword_bits(const ws_turbo_code_t *code);

// Returns where the codeword has an encoder's output at this step, or WS_TURBO_ABSENT. Output 0 is
// the encoder's input, and the parity bits follow it.
size_t ws_turbo_position(const ws_turbo_code_t *code, size_t encoder, size_t step, size_t output);

// Encodes a batch of blocks (see dsp/batch.h). Each is `filler_bits` zeros and then `data`.
void ws_turbo_encode(const ws_turbo_code_t *code, size_t filler_bits, const uint32_t *data,
                     uint32_t *codeword);
