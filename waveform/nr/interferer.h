// An interfering cell, as TS 38.101-4 Annex B.6 has it: random 16-QAM on all subcarriers with the
// DM-RS of another cell, through a channel of its own. Each slot has one layer with probability 0.7
// and otherwise two, with random Type I precoders. An object serves one thread.
#pragma once

#include "waveform/channel/fading.h"
#include "waveform/ofdm/slot.h"

typedef struct {
    ws_fading_config_t fading;
    double spacing_hz;
    size_t first_prb, prbs, bundle_prbs;
    unsigned cell_id;
    double power_db; // in a resource element of one receive antenna
    double delay_s, frequency_offset_hz;
} ws_interferer_config_t;

// One slot of it.
typedef struct {
    uint64_t number;                    // from the start of a radio frame, at time 0
    ws_symbol_span_t symbols;           // which include symbol 2
    size_t dmrs_additional, cdm_groups; // 0 to 3 positions; 1 or 2 groups without data
} ws_interferer_slot_t;

typedef struct ws_interferer ws_interferer_t;

// Creates an interferer. If the codebook lacks its panel, layer i goes to antenna i. Returns NULL
// on failure.
ws_interferer_t *ws_interferer_new(const ws_interferer_config_t *config, ws_error_t *error);

// Frees the interferer, which may be NULL.
void ws_interferer_destroy(ws_interferer_t *interferer);

// Draws a new realisation of its channel.
void ws_interferer_draw(ws_interferer_t *interferer, ws_stream_t *stream);

// Adds one slot of it to a grid of receive antennas. Returns its response, which lasts until the
// next call.
const ws_response_t *ws_interferer_add(ws_interferer_t *interferer,
                                       const ws_interferer_slot_t *slot, ws_stream_t *stream,
                                       ws_planes_t received);
