// The xoshiro256++ generator of Blackman and Vigna, with jumps of any length.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t words[4];
} ws_xoshiro_t;

// Advances four words, or four vectors of words, by one step, and sets `output`.
#define WS_XOSHIRO_STEP(s, output)                                                                 \
    do {                                                                                           \
        const __typeof__((s)[0]) sum_ = (s)[0] + (s)[3], shifted_ = (s)[1] << 17;                  \
        (output) = (sum_ << 23 | sum_ >> 41) + (s)[0];                                             \
        (s)[2] ^= (s)[0];                                                                          \
        (s)[3] ^= (s)[1];                                                                          \
        (s)[1] ^= (s)[2];                                                                          \
        (s)[0] ^= (s)[3];                                                                          \
        (s)[2] ^= shifted_;                                                                        \
        (s)[3] = (s)[3] << 45 | (s)[3] >> 19;                                                      \
    } while (0)

// Advances the generator by one step, and returns its next 64 random bits.
static inline uint64_t ws_xoshiro_next(ws_xoshiro_t *state) {
    uint64_t output = 0;
    WS_XOSHIRO_STEP(state->words, output);
    return output;
}

// Advances by count * 2^shift steps, which must be below 2^256. Each set bit of `count` costs as
// much as 256 steps.
void ws_xoshiro_jump(ws_xoshiro_t *state, uint64_t count, unsigned shift);
