// Path loss, LOS state, shadowing and antenna gain by TR 38.901, from many sites to one UE. Each
// SIMD lane is a site.
#pragma once

#include "common/isa.h"
#include "waveform/models/cell/deployment/area.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/settings/settings.h"

enum { WS_SITE_LANES = 16, WS_FIELD_WAVES = 32, WS_FIELD_STEPS_PER_DISTANCE = 1024 };

#define WS_ELEMENT_GAIN_DBI 8.0F
// The element's pattern, averaged over the azimuth. An omnidirectional RU radiates as much.
#define WS_MEAN_AZIMUTH_LOSS_DB 7.15F

// A group of sites. A lane with no sectors is empty.
typedef struct {
    uint16_t site[WS_SITE_LANES], first_ru[WS_SITE_LANES]; // in the layout
    uint32_t index[WS_SITE_LANES]; // of its mast, which chooses its random fields
    float x_m[WS_SITE_LANES], y_m[WS_SITE_LANES], height_m[WS_SITE_LANES];
    float power_db[WS_SITE_LANES], tilt_sine[WS_SITE_LANES];
    float sectors[WS_SITE_LANES], azimuth_turns[WS_SITE_LANES];
    float spacing_turns[WS_SITE_LANES]; // between sectors; 0: omnidirectional
} ws_site_lanes_t;

// A random field of variance 1 over the plane, as a sum of waves. Each mast reads it from an origin
// of its own, far from the others'. A wave's phase is its numbers times the steps along x and y, in
// 2^-32 of a turn.
typedef struct {
    uint32_t numbers[WS_FIELD_WAVES][2];
    uint32_t salts[2];
} ws_random_field_t;

// The scenario, the band and the UE that a call is for.
typedef struct {
    ws_scenario_t scenario;
    float carrier_ghz, elements;
    uint32_t sectors;      // the most that any of the sites has
    const ws_area_t *area; // NULL: no wrap-around
    // If both are NULL, the powers are means over the LOS state and the shadowing.
    const ws_random_field_t *shadowing, *los_field;

    float x_m, y_m, height_m; // of the UE
    bool is_indoors;
    float indoor_m, extra_loss_db; // behind a wall or in a car
    uint32_t salt;
} ws_propagation_t;

typedef struct {
    float power[WS_MAX_SECTORS][WS_SITE_LANES]; // over the noise; 0 where there is no sector
    int32_t is_los[WS_SITE_LANES];
    float los_loss_db[WS_SITE_LANES], nlos_loss_db[WS_SITE_LANES], los_chance[WS_SITE_LANES];
    float shadow_db[WS_SITE_LANES];
} ws_received_lanes_t;

typedef struct {
    // Computes what the UE receives from each sector of some groups of sites.
    void (*propagate)(const ws_propagation_t *how, const ws_site_lanes_t *sites, size_t groups,
                      ws_received_lanes_t *arrivals);
} ws_propagation_kernels_t;

WS_DECLARE_KERNELS(ws_propagation_kernels)
