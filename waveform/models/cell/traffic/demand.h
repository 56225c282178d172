// Demand that changes over time and place: a rush hour and a crowd.
#pragma once

#include "waveform/models/cell/deployment/layout.h"

// A UE has traffic from the first slot to just before the end.
typedef struct {
    uint32_t first_slot, end_slot;
} ws_activity_t;

// Both come after the keys of the layout, the traffic and the times.
bool ws_demand_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);
void ws_demand_read(ws_cell_settings_t *settings, const ws_params_t *params);

// NULL for a UE that always has traffic.
static inline const ws_surge_t *ws_surge_of(const ws_cell_settings_t *settings, uint32_t id) {
    if (id < settings->surges[WS_RUSH].first_ue)
        return NULL;
    return &settings->surges[id < settings->surges[WS_CROWD].first_ue ? WS_RUSH : WS_CROWD];
}

ws_activity_t ws_activity(const ws_cell_settings_t *settings, uint32_t id);

// How many of the slots from `first_slot` to just before `end_slot` the UE has traffic in.
uint32_t ws_active_slots(const ws_cell_settings_t *settings, uint32_t id, uint32_t first_slot,
                         uint32_t end_slot);

static inline bool ws_is_active(const ws_cell_settings_t *settings, uint32_t id, uint32_t slot) {
    return !ws_surge_of(settings, id) || ws_active_slots(settings, id, slot, slot + 1) > 0;
}

static inline ws_xy_t ws_crowd_middle_m(const ws_cell_settings_t *settings,
                                        const ws_cell_layout_t *layout) {
    return (ws_xy_t){settings->crowd_m.x - layout->middle_m.x,
                     settings->crowd_m.y - layout->middle_m.y};
}
