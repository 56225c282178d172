// What a UE receives from the RUs around it, without fast fading.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/deployment/ue_traits.h"
#include "waveform/models/cell/propagation/neighbourhood.h"

typedef struct {
    float power; // over the noise
    uint16_t ru;
    bool is_los;
} ws_ru_signal_t;

typedef struct {
    // The strongest, in falling order: all that a UE can follow or measure, as far as there are
    // any.
    const ws_ru_signal_t *signals;
    size_t count;
    double others_power; // of the band's other RUs together
} ws_band_powers_t;

typedef struct {
    ws_band_powers_t bands[WS_BANDS];
    ws_ru_signal_t wanted; // it is in none of the bands' views
} ws_received_powers_t;

enum { WS_NO_RU = UINT16_MAX, WS_CANDIDATES = 3 };

typedef struct ws_large_scale ws_large_scale_t;

// Both must outlive it.
ws_large_scale_t *ws_large_scale_new(const ws_cell_settings_t *settings,
                                     const ws_cell_layout_t *layout);
void ws_large_scale_destroy(ws_large_scale_t *large_scale);

// Chooses the replica for the calls below.
void ws_large_scale_set_key(ws_large_scale_t *large_scale, ws_draw_key_t key);

// The first start that keeps its distance from the macro sites.
uint8_t ws_large_scale_find_attempt(ws_large_scale_t *large_scale, uint32_t id);

// With WS_NO_RU, the wanted RU is the best. The view lasts until the next call.
ws_received_powers_t ws_large_scale_receive(ws_large_scale_t *large_scale,
                                            const ws_ue_traits_t *traits, ws_xy_t position_m,
                                            uint16_t wanted_ru);

// RSRP over the noise, with the band's offset.
double ws_large_scale_rsrp_db(const ws_large_scale_t *large_scale, ws_ru_signal_t signal);

// The mean over a band's PRBs of all that is in the bands' views, with every RU sending.
double ws_band_interference(const ws_band_t *band, const ws_received_powers_t *received);

// Of a band that has RUs.
const ws_neighbourhood_t *ws_large_scale_neighbourhood(ws_large_scale_t *large_scale, size_t band,
                                                       ws_xy_t position_m);

// For the tests: the fields of the chosen replica.
const ws_random_field_t *ws_large_scale_shadowing_field(const ws_large_scale_t *large_scale);
const ws_random_field_t *ws_large_scale_los_field(const ws_large_scale_t *large_scale);
