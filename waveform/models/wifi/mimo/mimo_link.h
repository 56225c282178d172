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
    ws_wifi_ru_t ru;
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
    bool listens_to_interferer;
} ws_mimo_link_config_t;

typedef struct ws_mimo_link ws_mimo_link_t;

ws_mimo_link_t *ws_mimo_link_new(const ws_mimo_link_config_t *config);
void ws_mimo_link_destroy(ws_mimo_link_t *mimo_link);

// As many as the unit's size has.
const ws_tone_t *ws_mimo_link_tones(const ws_mimo_link_t *mimo_link);

// Opens a block's streams: that of fading and, for the interferers, the first free one.
void ws_mimo_link_start(ws_mimo_link_t *mimo_link, const ws_xoshiro_t *entry);

// New channels for the next batch.
void ws_mimo_link_draw(ws_mimo_link_t *mimo_link);

typedef struct {
    ws_arrivals_t arrivals;
    ws_receiver_t receiver;
} ws_solved_tone_t;

// It lasts until the next call. Tones may come in any order, but this one takes least time.
const ws_solved_tone_t *ws_mimo_link_solve_tone(ws_mimo_link_t *mimo_link, size_t tone);

static inline size_t ws_tone_in_pair_order(size_t step, size_t tones) {
    return step % 2 ? tones - 1 - step / 2 : step / 2;
}
