// What a UE is and where it goes. All of it follows from its id and the replica's key.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/random/draws.h"

typedef struct {
    uint8_t motion, service;
    bool is_indoors, has_high_loss_wall;
    double height_m, indoor_m;
    double loss_deviate; // Gaussian, for the wall or the car
    ws_xy_t start_m, velocity_m_per_s;
    uint32_t salt; // for WS_HASH_MIX
} ws_ue_traits_t;

// Each `attempt` has another start, for when one is too near a site.
ws_ue_traits_t ws_ue_traits(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout,
                            ws_draw_key_t key, uint32_t id, uint32_t attempt);

ws_xy_t ws_ue_position_m(const ws_ue_traits_t *traits, const ws_area_t *area, double time_s);
