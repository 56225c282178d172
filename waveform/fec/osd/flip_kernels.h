// The search of ordered-statistics decoding: which bits of the basis to flip.
#pragma once

#include "common/isa.h"
#include "waveform/fec/osd/basis.h"

#include <stdatomic.h>

enum { WS_MAX_OSD_ORDER = 5 };

// Some basis positions to flip, and the sum of the soft bits that their codeword contradicts.
typedef struct {
    uint8_t rows[WS_MAX_OSD_ORDER];
    unsigned count;
    int32_t cost;
} ws_flips_t;

typedef struct {
    // Scratch space. For each four parity bits and each way that they are contradicted so far, what
    // they cost after one more flip. It has a lane for each row, in as many vectors as that takes.
    _Alignas(64) int16_t tables[WS_MAX_OSD_BITS / 4 * 16 * WS_MAX_OSD_BITS];

    const ws_osd_basis_t *basis;
    unsigned order;
    // The magnitudes of the soft bits, in the order of the basis's `positions`, and then zeros.
    // Those of the basis itself rise.
    int16_t costs[2 * WS_MAX_OSD_BITS];
    const atomic_bool *is_abandoned; // may be NULL
} ws_flip_search_t;

typedef struct {
    // Returns the cheapest flips, given the parity bits that are contradicted without any. Among
    // equals it takes the fewest, and then those of the lowest rows.
    ws_flips_t (*search)(ws_flip_search_t *search, ws_osd_bits_t wrong);
} ws_flip_kernels_t;

WS_DECLARE_KERNELS(ws_flip_kernels)
