// The scrambler x^7 + x^4 + 1 of IEEE Std 802.11, clause 17.3.5.5, for a batch of packets.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_SCRAMBLER_SEED_BITS = 7 };

// XORs `count` bits with the scrambler's sequence, whose first seven bits are `seed`. `seed` may
// point into `bits`. That is how the receiver descrambles: the SERVICE field starts with seven
// zeros, so the first seven decoded bits are the seed.
void ws_scramble(const uint32_t seed[WS_SCRAMBLER_SEED_BITS], uint32_t *bits, size_t count);

// Turns random words into valid seeds, by setting a bit in each packet's seed that is all zeros.
void ws_scrambler_make_seed_nonzero(uint32_t seed[WS_SCRAMBLER_SEED_BITS]);
