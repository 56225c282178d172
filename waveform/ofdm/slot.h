// A slot of OFDM symbols with the normal cyclic prefix of TS 38.211, and a MIMO channel's response
// over it. A grid holds a slot as planes along the subcarriers: with n layers or antennas, number i
// of symbol s is plane s * n + i.
#pragma once

#include "waveform/dsp/planes.h"

enum { WS_SLOT_SYMBOLS = 14, WS_PRB_SUBCARRIERS = 12, WS_MAX_PRBS = 275 };

// The prefix of most symbols, as a share of the symbol without it.
#define WS_PREFIX_SHARE (144.0 / 2048)

// The symbols of a slot that are in use: from `first` to before `end`.
typedef struct {
    size_t first, end;
} ws_symbol_span_t;

// Returns the duration of a slot.
static inline double ws_slot_s(double spacing_hz) {
    return 15 / spacing_hz;
}

// Returns the slots of a frame of 10 ms.
static inline size_t ws_frame_slots(double spacing_hz) {
    return (size_t)(spacing_hz / 1500);
}

// Returns the middle of a symbol, from the start of its slot.
static inline double ws_symbol_middle_s(double spacing_hz, double symbol) {
    return ws_slot_s(spacing_hz) * (symbol + 0.5) / WS_SLOT_SYMBOLS;
}

// The runs of subcarriers that each share one precoder.
typedef struct {
    size_t count;
    uint16_t starts[WS_MAX_PRBS + 1]; // and the end of the last
} ws_bundles_t;

// Returns the bundles of so many PRBs from `first_prb` on. They start at the multiples of
// `bundle_prbs`; with 0 there is only one.
ws_bundles_t ws_bundles_of(size_t first_prb, size_t prbs, size_t bundle_prbs);

// A precoder for each bundle, whose squared entries add up to 1.
typedef struct {
    const ws_bundles_t *bundles;
    size_t layers;
    ws_planes_t weights; // plane b * layers + l has the antennas' weights for layer l in bundle b
} ws_precoding_t;

// The matrix from the layers to the receive antennas, on each subcarrier of each symbol. It changes
// slowly, so it is kept as a few terms, of which each symbol has a weighted sum.
typedef struct {
    ws_plane_shape_t shape;
    ws_planes_t terms; // one matrix after the other; their padding is zero
    size_t term_count;
    float weights[WS_SLOT_SYMBOLS][WS_SLOT_SYMBOLS]; // for each symbol, those of the terms
} ws_response_t;

// Writes the matrices of one symbol.
void ws_response_of_symbol(const ws_response_t *response, size_t symbol, ws_planes_t matrix);

// Returns one entry of the matrix of one resource element.
ws_complex_t ws_response_at(const ws_response_t *response, size_t symbol, size_t entry,
                            size_t subcarrier);
