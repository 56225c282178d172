// When each UE has traffic. Those of the rush hour and of the crowd have it only for a time.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// A UE has traffic from the first slot to just before the end.
typedef struct {
    uint32_t first_slot, end_slot;
} ws_activity_t;

// Returns the slots in which the UE `id` has traffic.
ws_activity_t ws_activity(const ws_cell_settings_t *settings, uint32_t id);

// Returns in how many of the slots from `first_slot` to just before `end_slot` the UE has traffic.
uint32_t ws_active_slots(const ws_cell_settings_t *settings, uint32_t id, uint32_t first_slot,
                         uint32_t end_slot);

// Returns whether the UE has traffic in a slot.
static inline bool ws_is_active(const ws_cell_settings_t *settings, uint32_t id, uint32_t slot) {
    return !ws_surge_of(settings, id) || ws_active_slots(settings, id, slot, slot + 1) > 0;
}
