// A cheap hash that derives random bits for each of many links from one drawn word, where a Philox
// draw for each would cost too much.
#pragma once

// Mixes the bits of a 32-bit word, or of a vector of them, in place. It is MurmurHash3's finaliser.
#define WS_HASH_MIX(word)                                                                          \
    do {                                                                                           \
        (word) = ((word) ^ (word) >> 16) * 0x85EBCA6BU;                                            \
        (word) = ((word) ^ (word) >> 13) * 0xC2B2AE35U;                                            \
        (word) ^= (word) >> 16;                                                                    \
    } while (0)
