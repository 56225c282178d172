// The MIMO link to the observed user, for a batch of packets: the fading channels, the precoders,
// the interferers and the MMSE receiver. It gives the gains, the receive filters and the SINRs on
// each tone. It handles no bits, so the full PHY, EESM and RBIR all share it.
#pragma once

#include "waveform/mimo/precoder.h"
#include "waveform/mimo/receiver.h"
#include "waveform/models/wifi/ppdu/resource_unit.h"

enum { WS_MAX_INTERFERERS = 4 };

typedef struct {
    size_t bandwidth_mhz;
    ws_wifi_ru_t ru;
    ws_mimo_shape_t mimo;
    size_t first_user; // on the RU; sets the angle offsets, and is 0 in a single-user packet
    size_t observed;   // among the RU's users, from 0

    bool is_fading;
    size_t tgax_model;
    double distance_m;

    // Powers on one tone, relative to that of the wanted transmitter.
    float noise_power, interferer_power;
    size_t interferers;

    bool is_unbiased; // whether the receiver divides out the MMSE bias
    // For the effective INR: the received streams are an interferer's, so they are precoded for
    // another user. The streams of that interferer's further users are left out.
    bool listens_to_interferer;
} ws_mimo_link_config_t;

typedef struct ws_mimo_link ws_mimo_link_t;

// Creates a link. Start it and draw its channels before solving a tone.
ws_mimo_link_t *ws_mimo_link_new(const ws_mimo_link_config_t *config);

// Frees the link, which may be NULL.
void ws_mimo_link_destroy(ws_mimo_link_t *mimo_link);

// Returns all tones of the link's resource unit, pilots included, in rising order.
const ws_tone_t *ws_mimo_link_tones(const ws_mimo_link_t *mimo_link);

// Opens the link's random streams from a block's entry: WS_STREAM_FADING for the wanted
// transmitter, and WS_STREAM_FIRST_FREE for the interferers.
void ws_mimo_link_start(ws_mimo_link_t *mimo_link, const ws_xoshiro_t *entry);

// Draws new channels for the next batch of packets.
void ws_mimo_link_draw(ws_mimo_link_t *mimo_link);

// The gains with which the streams arrive on one tone, and the receiver that was designed for them.
typedef struct {
    ws_arrivals_t arrivals;
    ws_receiver_t receiver;
} ws_solved_tone_t;

// Computes the precoders, the gains and the receiver on a tone. The result is valid until the next
// call. Tones may be solved in any order, but that of ws_tone_in_pair_order() is the fastest.
const ws_solved_tone_t *ws_mimo_link_solve_tone(ws_mimo_link_t *mimo_link, size_t tone);

// Returns the tone to take at this step, in the order first, last, second, last but one, and so on.
// A channel's response is computed for such a pair of tones at once.
static inline size_t ws_tone_in_pair_order(size_t step, size_t tones) {
    return step % 2 ? tones - 1 - step / 2 : step / 2;
}
