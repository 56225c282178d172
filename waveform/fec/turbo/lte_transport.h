// What TS 36.212 puts around the turbo code: code block segmentation (5.1.2) and rate matching
// (5.1.4.1), for a receiver whose soft buffer holds whole codewords.
#pragma once

#include "waveform/fec/crc.h"
#include "waveform/fec/turbo/lte.h"

enum { WS_LTE_VERSIONS = 4 };

// The transport block's CRC, and that of each code block if there are several.
extern const ws_crc_t ws_lte_crc24a, ws_lte_crc24b;

// The short blocks come first, and the filler bits are at the start of the very first block.
typedef struct {
    size_t blocks, short_blocks;  // C and C-
    size_t long_bits, short_bits; // K+ and K-
    size_t filler_bits;           // F
} ws_lte_segments_t;

// Returns how so many bits, which include the transport block's CRC, are cut into code blocks.
ws_lte_segments_t ws_lte_segments(size_t bits);

// Returns the size K of a code block.
static inline size_t ws_lte_block_bits(const ws_lte_segments_t *segments, size_t block) {
    return block < segments->short_blocks ? segments->short_bits : segments->long_bits;
}

// Returns the filler bits of a code block.
static inline size_t ws_lte_filler_bits(const ws_lte_segments_t *segments, size_t block) {
    return block == 0 ? segments->filler_bits : 0;
}

// Returns the bits of all the codewords, without the fillers and their first parity bits.
size_t ws_lte_whole_bits(const ws_lte_segments_t *segments);

// Returns a code block's share E of `coded_bits`. All but the last get whole symbols.
size_t ws_lte_block_sent_bits(const ws_lte_segments_t *segments, size_t coded_bits,
                              size_t symbol_bits, size_t block);

// Writes the positions in the codeword of the `count` bits that a redundancy version sends.
void ws_lte_sent_positions(size_t block_bits, size_t filler_bits, size_t redundancy_version,
                           size_t count, uint32_t *positions);
