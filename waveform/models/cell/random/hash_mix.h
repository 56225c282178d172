// Spreads one drawn word over many links, where a draw for each would cost too much. It works on
// a word or on a vector of words. The constants are those of MurmurHash3's last step.
#pragma once

#define WS_HASH_MIX(word)                                                                          \
    do {                                                                                           \
        (word) = ((word) ^ (word) >> 16) * 0x85EBCA6BU;                                            \
        (word) = ((word) ^ (word) >> 13) * 0xC2B2AE35U;                                            \
        (word) ^= (word) >> 16;                                                                    \
    } while (0)
