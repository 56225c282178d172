// What a channel estimator reads and writes. The pilots are those of DM-RS type 1: layers 0 and 1
// use the even subcarriers and layers 2 and 3 the odd ones, and the second layer of each pair
// negates every other pilot.
#pragma once

#include "waveform/mimo/plane_algebra.h"
#include "waveform/ofdm/slot.h"

enum { WS_MAX_PILOT_SYMBOLS = 4, WS_MAX_RX_ANTENNAS = 8 };

// The symbols of a slot that have pilots.
typedef struct {
    size_t count, numbers[WS_MAX_PILOT_SYMBOLS];
} ws_pilot_symbols_t;

typedef struct {
    ws_pilot_symbols_t symbols;
    // For each of them and each receive antenna, what arrived over the pilot that was sent. It is
    // zero on unused subcarriers and in the padding.
    ws_planes_t values;
    float boost; // the power of a pilot over that of a layer's data symbol
} ws_pilots_t;

// Powers are those in a resource element of one antenna.
typedef struct {
    ws_response_t response;
    float noise_power;                   // with the interference
    float error_powers[WS_SLOT_SYMBOLS]; // what the estimate's error is expected to add to that
    // What the estimate leaves unexplained of the pilots, laid out like them, at any scale.
    ws_planes_t residuals;
    double samples_per_prb; // how many independent vectors of noise those amount to
} ws_estimate_t;

// Returns how many of every two subcarriers have pilots.
static inline size_t ws_pilot_combs(size_t layers) {
    return layers > 2 ? 2 : 1;
}

// Returns whether a layer shares its subcarriers with another.
static inline bool ws_pilot_is_paired(size_t layers, size_t layer) {
    return (layer | 1) < layers;
}

// Returns the factor, 1, -1 or 0, with which a layer sends the pilot of a subcarrier.
static inline float ws_pilot_cover(size_t layer, size_t subcarrier) {
    return subcarrier % 2 != layer / 2 ? 0.0F : layer % 2 && subcarrier / 2 % 2 ? -1.0F : 1.0F;
}

// Sets up an estimate's planes. Release them with ws_estimate_clear.
void ws_estimate_init(ws_estimate_t *estimate, ws_plane_shape_t shape);

// Frees an estimate's planes.
void ws_estimate_clear(ws_estimate_t *estimate);
