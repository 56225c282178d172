// A binary linear code in systematic form, on a set of positions that can be exchanged one by one.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WS_MAX_OSD_BITS = 256, WS_OSD_WORDS = WS_MAX_OSD_BITS / 64 };

// Bit i is bit i % 64 of word i / 64.
typedef struct {
    uint64_t words[WS_OSD_WORDS];
} ws_osd_bits_t;

// Returns bit i.
static inline bool ws_osd_bit(const ws_osd_bits_t *bits, size_t i) {
    return bits->words[i / 64] >> i % 64 & 1;
}

// Flips bit i.
static inline void ws_osd_flip(ws_osd_bits_t *bits, size_t i) {
    bits->words[i / 64] ^= 1ULL << i % 64;
}

// Adds `bits` to `sum`, modulo 2.
static inline void ws_osd_add(ws_osd_bits_t *sum, const ws_osd_bits_t *bits) {
    for (size_t word = 0; word < WS_OSD_WORDS; word++)
        sum->words[word] ^= bits->words[word];
}

// The first `rank` of `positions` are the basis: a codeword may have any bits there. The others are
// its parity bits.
typedef struct {
    size_t length, rank, parity_words;
    uint8_t positions[WS_MAX_OSD_BITS];
    uint8_t places[WS_MAX_OSD_BITS]; // of each position among `positions`
    // For each word of parity bits and each basis position, the bits that flip with that position.
    uint64_t parities[WS_OSD_WORDS][WS_MAX_OSD_BITS];
} ws_osd_basis_t;

// Flips the parity bits that flip with the basis position in this row.
static inline void ws_osd_add_parity(const ws_osd_basis_t *basis, size_t row, ws_osd_bits_t *bits) {
    for (size_t word = 0; word < WS_OSD_WORDS; word++)
        bits->words[word] ^= basis->parities[word][row];
}

// Finds a basis of the code that `count` rows generate, which need not be independent. For each
// basis position, `sums` gets the rows that add up to the codeword with a 1 there alone.
void ws_osd_basis_init(ws_osd_basis_t *basis, const ws_osd_bits_t *rows, size_t count,
                       size_t length, ws_osd_bits_t *sums);

// Moves to the basis that takes each position of `ranking` in turn, unless it depends on those
// before it. The first that it takes becomes its last position.
void ws_osd_basis_choose(ws_osd_basis_t *basis, const uint8_t *ranking);
