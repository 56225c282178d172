// What is drawn once for each UE: its service, its motion, its start and whether it is indoors. All
// of it follows from the UE's id and the replica's key, so it need not be stored.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/random/draws.h"

typedef struct {
    uint8_t motion, service;
    bool is_indoors, has_high_loss_wall;
    double height_m, indoor_m;
    double loss_deviate; // standard Gaussian: the random part of the penetration loss
    ws_xy_t start_m, velocity_m_per_s;
    uint32_t salt; // random bits of this UE, for WS_HASH_MIX and the phases of its timers
} ws_ue_traits_t;

// Returns the traits of the UE `id`. Each `attempt` gives another start, for when one is too near a
// site.
ws_ue_traits_t ws_ue_traits(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout,
                            ws_draw_key_t key, uint32_t id, uint32_t attempt);

// Returns where the UE is at `time_s`.
ws_xy_t ws_ue_position_m(const ws_ue_traits_t *traits, const ws_area_t *area, double time_s);
