// What a UE receives from the RUs around it, without fast fading.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/deployment/ue_traits.h"
#include "waveform/models/cell/propagation/neighbourhood.h"

typedef struct {
    float power; // over the noise
    uint16_t ru;
    bool is_los;
} ws_signal_t;

typedef struct {
    // The strongest, in falling order: all that a UE can follow or measure, as far as there are
    // any.
    const ws_signal_t *signals;
    size_t count;
    double others_power; // of the band's other RUs together
} ws_band_view_t;

typedef struct {
    ws_band_view_t bands[WS_BANDS];
    ws_signal_t wanted; // it is in none of the bands' views
} ws_view_t;

enum { WS_NO_RU = UINT16_MAX, WS_CANDIDATES = 3 };

typedef struct ws_survey ws_survey_t;

// Both must outlive it.
ws_survey_t *ws_survey_new(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout);
void ws_survey_destroy(ws_survey_t *survey);

// Chooses the replica for the calls below.
void ws_survey_set_key(ws_survey_t *survey, ws_draw_key_t key);

// The first start that keeps its distance from the macro sites.
uint8_t ws_survey_find_attempt(ws_survey_t *survey, uint32_t id);

// With WS_NO_RU, the wanted RU is the best. The view lasts until the next call.
ws_view_t ws_survey_look(ws_survey_t *survey, const ws_profile_t *profile, ws_xy_t place_m,
                         uint16_t wanted_ru);

// RSRP over the noise, with the band's offset.
double ws_survey_level_db(const ws_survey_t *survey, ws_signal_t signal);

// The mean over a band's PRBs of all that is in the bands' views, with every RU sending.
double ws_band_interference(const ws_band_t *band, const ws_view_t *view);

// Of a band that has RUs.
const ws_neighbourhood_t *ws_survey_neighbourhood(ws_survey_t *survey, size_t band,
                                                  ws_xy_t place_m);

// For the tests: the fields of the chosen replica.
const ws_random_field_t *ws_survey_shadowing(const ws_survey_t *survey);
const ws_random_field_t *ws_survey_sight(const ws_survey_t *survey);
