// Random numbers that any block can reach: Philox, keyed by the replica and addressed by what they
// describe.
#pragma once

#include "common/exact_math.h"
#include "seedtable/xoshiro.h"

#include <Random123/philox.h>
#include <math.h>

typedef philox4x32_key_t ws_draw_key_t;
typedef philox4x32_ctr_t ws_draws_t; // four words in `v`

typedef enum {
    WS_DRAW_UE,       // of a UE: which part of its description
    WS_DRAW_POSITION, // of a UE: which attempt
    WS_DRAW_ARRIVAL,  // of a UE: which packet
    WS_DRAW_DECODING, // of a UE: which slot
    WS_DRAW_WAVE,     // of a random field: which wave
    WS_DRAW_FADING,   // of a tap: which Doppler shift
} ws_subject_t;

static inline ws_draw_key_t ws_draw_key(ws_xoshiro_t entry) {
    const uint64_t bits = ws_xoshiro_next(&entry);
    return (ws_draw_key_t){{(uint32_t)bits, (uint32_t)(bits >> 32)}};
}

static inline ws_draws_t ws_draw(ws_draw_key_t key, ws_subject_t subject, uint32_t whose,
                                 uint32_t which) {
    const philox4x32_ctr_t address = {{subject, whose, which, 0}};
    return philox4x32(address, key);
}

// Strictly between 0 and 1.
static inline double ws_uniform(uint32_t word) {
    return (word + 0.5) * 0x1p-32;
}

static inline double ws_exponential(uint32_t word) {
    return -ws_log(ws_uniform(word));
}

static inline double ws_gaussian(uint32_t radius_word, uint32_t angle_word) {
    return sqrt(2 * ws_exponential(radius_word)) * ws_cos_pi(2 * ws_uniform(angle_word));
}
