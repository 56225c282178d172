// Random numbers that any block can compute, whichever shard a UE is in. They come from Philox,
// keyed by the replica and addressed by what they describe.
#pragma once

#include "common/exact_math.h"
#include "seedtable/xoshiro.h"

#include <Random123/philox.h>
#include <math.h>

typedef philox4x32_key_t ws_draw_key_t;
typedef philox4x32_ctr_t ws_draws_t; // four words in `v`

// What a draw is for. Each comment says what `whose` and `which` of ws_draw stand for.
typedef enum {
    WS_DRAW_UE,       // a UE; a part of its traits
    WS_DRAW_POSITION, // a UE; an attempt to drop it
    WS_DRAW_ARRIVAL,  // a UE; a packet
    WS_DRAW_DECODING, // a UE; a slot
    WS_DRAW_WAVE,     // a random field; one of its waves
    WS_DRAW_FADING,   // a tap; a Doppler shift
} ws_subject_t;

// Returns the Philox key of the replica that has this entry of the seed table.
static inline ws_draw_key_t ws_draw_key(ws_xoshiro_t entry) {
    const uint64_t bits = ws_xoshiro_next(&entry);
    return (ws_draw_key_t){{(uint32_t)bits, (uint32_t)(bits >> 32)}};
}

// Returns four random words. The same arguments always give the same words.
static inline ws_draws_t ws_draw(ws_draw_key_t key, ws_subject_t subject, uint32_t whose,
                                 uint32_t which) {
    const philox4x32_ctr_t address = {{subject, whose, which, 0}};
    return philox4x32(address, key);
}

// Turns a random word into a uniform number strictly between 0 and 1.
static inline double ws_uniform(uint32_t word) {
    return (word + 0.5) * 0x1p-32;
}

// Turns a random word into an exponentially distributed number of mean 1.
static inline double ws_exponential(uint32_t word) {
    return -ws_log(ws_uniform(word));
}

// Turns two random words into a standard Gaussian number, by the Box-Muller method.
static inline double ws_gaussian(uint32_t radius_word, uint32_t angle_word) {
    return sqrt(2 * ws_exponential(radius_word)) * ws_cos_pi(2 * ws_uniform(angle_word));
}
