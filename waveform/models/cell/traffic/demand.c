#include "waveform/models/cell/traffic/demand.h"

#include "common/memory.h"

ws_activity_t ws_activity(const ws_cell_settings_t *settings, uint32_t id) {
    const ws_surge_t *surge = ws_surge_of(settings, id);
    if (!surge)
        return (ws_activity_t){0, UINT32_MAX};
    const double lag_s = settings->ramp_s * (id - surge->first_ue + 0.5) / surge->ues;
    return (ws_activity_t){ws_slots_of(settings, surge->start_s + lag_s),
                           ws_slots_of(settings, surge->end_s + lag_s)};
}

uint32_t ws_active_slots(const ws_cell_settings_t *settings, uint32_t id, uint32_t first_slot,
                         uint32_t end_slot) {
    const ws_activity_t activity = ws_activity(settings, id);
    first_slot = WS_MAX(first_slot, activity.first_slot);
    end_slot = WS_MIN(end_slot, activity.end_slot);
    return end_slot > first_slot ? end_slot - first_slot : 0;
}
