// The sequences of TS 38.211 clause 5.2.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_GOLD_MAX_BITS = 28 };

// The state of the pseudo-random sequence c(n) of clause 5.2.1.
typedef struct {
    uint32_t x1, x2;
} ws_gold_t;

// Returns the sequence's next `count` bits, at most WS_GOLD_MAX_BITS, the first in the lowest
// place.
static inline uint32_t ws_gold_next(ws_gold_t *gold, unsigned count) {
    const uint32_t x1 = gold->x1, x2 = gold->x2, mask = (1U << count) - 1;
    gold->x1 = x1 >> count | ((x1 >> 3 ^ x1) & mask) << (31 - count);
    gold->x2 = x2 >> count | ((x2 >> 3 ^ x2 >> 2 ^ x2 >> 1 ^ x2) & mask) << (31 - count);
    return (x1 ^ x2) & mask;
}

// Passes over so many bits.
void ws_gold_skip(ws_gold_t *gold, size_t count);

// Returns the state at c(0).
ws_gold_t ws_gold_start(uint32_t c_init);

// Writes a low-PAPR sequence of clause 5.2.2, of group 0. The standard has tables for lengths below
// 30; those get the formula of length 30, with the next prime above them.
void ws_low_papr_sequence(size_t length, float *re, float *im);
