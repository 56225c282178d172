// The large-scale channel: the powers that a UE receives from the RUs around it, with path loss,
// shadowing and antenna gain, but without fast fading.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/deployment/ue_traits.h"
#include "waveform/models/cell/propagation/neighbourhood.h"

// The signal of one RU at a UE.
typedef struct {
    float power; // over the noise
    uint16_t ru;
    bool is_los;
} ws_ru_signal_t;

// What a UE receives from the RUs of one band. Of a band that cannot interfere with the serving RU,
// only the handover candidates are sure to be there.
typedef struct {
    // The strongest, in falling order. There are enough for the UE's interferers and handover
    // candidates, if the band has so many RUs.
    const ws_ru_signal_t *signals;
    size_t count;
    double others_power; // of the band's other RUs together
} ws_band_powers_t;

// What a UE receives from all RUs.
typedef struct {
    ws_band_powers_t bands[WS_BANDS];
    ws_ru_signal_t wanted; // of the serving RU, which `bands` leaves out
} ws_received_powers_t;

enum { WS_NO_RU = UINT16_MAX, WS_CANDIDATES = 3 };

typedef struct ws_large_scale ws_large_scale_t;

// Creates the large-scale channel of a point. The settings and the layout must outlive it.
ws_large_scale_t *ws_large_scale_new(const ws_cell_settings_t *settings,
                                     const ws_cell_layout_t *layout);

// Frees the channel, which may be NULL.
void ws_large_scale_destroy(ws_large_scale_t *large_scale);

// Draws the random fields of the replica that has this key. Call it before the functions below.
void ws_large_scale_set_key(ws_large_scale_t *large_scale, ws_draw_key_t key);

// Returns the first `attempt` of ws_ue_traits at which the UE starts far enough from the macro
// sites, or the last if none does.
uint8_t ws_large_scale_find_attempt(ws_large_scale_t *large_scale, uint32_t id);

// Returns what a UE at a position receives. `wanted_ru` is its serving RU, or WS_NO_RU to choose
// the one with the best RSRP. The result lasts until the next call.
ws_received_powers_t ws_large_scale_receive(ws_large_scale_t *large_scale,
                                            const ws_ue_traits_t *traits, ws_xy_t position_m,
                                            uint16_t wanted_ru);

// Returns a signal's RSRP over the noise, plus the offset of its band.
double ws_large_scale_rsrp_db(const ws_large_scale_t *large_scale, ws_ru_signal_t signal);

// Returns the interference from all RUs in `received->bands` at full load, over the noise, as a
// mean over the PRBs of `band`.
double ws_band_interference(const ws_band_t *band, const ws_received_powers_t *received);

// Returns the sites of a band around a position. The band must have RUs.
const ws_neighbourhood_t *ws_large_scale_neighbourhood(ws_large_scale_t *large_scale, size_t band,
                                                       ws_xy_t position_m);

// Returns the replica's random field of shadowing, for the tests.
const ws_random_field_t *ws_large_scale_shadowing_field(const ws_large_scale_t *large_scale);

// Returns the replica's random field that decides the LOS state, for the tests.
const ws_random_field_t *ws_large_scale_los_field(const ws_large_scale_t *large_scale);
