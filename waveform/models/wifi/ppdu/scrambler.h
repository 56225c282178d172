// The scrambler x^7 + x^4 + 1 of IEEE Std 802.11, clause 17.3.5.5, for a batch of packets.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_SCRAMBLER_SEED_BITS = 7 };

// Adds the sequence that starts with `seed`, which may lie in `bits`. The SERVICE field starts with
// zeros, so the receiver descrambles by taking the first bits that it decoded for the seed.
void ws_scramble(const uint32_t seed[WS_SCRAMBLER_SEED_BITS], uint32_t *bits, size_t count);

// Turns random words into seeds, none of which may be all zeros.
void ws_scrambler_make_seed_nonzero(uint32_t seed[WS_SCRAMBLER_SEED_BITS]);
