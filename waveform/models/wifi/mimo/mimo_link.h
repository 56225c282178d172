// All that lies between the streams and one user's equaliser, for a batch of packets: channels,
// precoders, interferers and the receiver, and so the SINR of each tone and stream. It knows
// nothing of bits.
#pragma once

#include "waveform/mimo/precoder.h"
#include "waveform/mimo/receiver.h"
#include "waveform/models/wifi/ppdu/resource_unit.h"

enum { WS_MAX_INTERFERERS = 4 };

typedef struct {
    size_t bandwidth_mhz;
    ws_resource_unit_t unit;
    ws_mimo_shape_t mimo;
    size_t first_user; // of the unit, for the angle offsets; 0 in a single-user packet
    size_t observed;   // among the unit's users, from 0

    bool is_fading;
    size_t tgax_model;
    double distance_m;

    // On a tone, over the wanted transmitter's power.
    float noise_power, interferer_power;
    size_t interferers;

    bool is_unbiased; // the receiver
    // The streams are an interferer's, so their beams are aimed at another user. Its other users'
    // are left out.
    bool is_overheard;
} ws_paths_config_t;

typedef struct ws_paths ws_paths_t;

ws_paths_t *ws_paths_new(const ws_paths_config_t *config);
void ws_paths_destroy(ws_paths_t *paths);

// As many as the unit's size has.
const ws_tone_t *ws_paths_tones(const ws_paths_t *paths);

// Opens a block's streams: that of fading and, for the interferers, the first free one.
void ws_paths_start(ws_paths_t *paths, const ws_xoshiro_t *entry);

// New channels for the next batch.
void ws_paths_draw(ws_paths_t *paths);

typedef struct {
    ws_arrivals_t arrivals;
    ws_receiver_t receiver;
} ws_tone_paths_t;

// It lasts until the next call. Tones may come in any order, but this one takes least time.
const ws_tone_paths_t *ws_paths_solve(ws_paths_t *paths, size_t tone);

static inline size_t ws_paths_tone_of_turn(size_t turn, size_t tones) {
    return turn % 2 ? tones - 1 - turn / 2 : turn / 2;
}
