#include "waveform/models/cell/radio/idle_reports.h"

#include "common/memory.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/vran/ru/ru_window.h"

// Returns the number of slots, from a report's own, whose scheduling may still read it.
static uint32_t reach_slots(const ws_cell_settings_t *settings) {
    return settings->cqi_period_slots + settings->cqi_delay_slots - 1;
}

void ws_idle_reports_look_ahead(const ws_network_t *network) {
    const ws_vran_ru_t *vran_ru = network->vran_ru;
    const uint32_t end_slot = network->slot + reach_slots(&network->settings);
    for (uint32_t slot = network->slot == network->first_slot ? network->slot : end_slot - 1;
         slot < WS_MIN(end_slot, network->end_slot); slot++)
        for (uint32_t i = vran_ru->first_notices[slot - network->first_slot]; i;
             i = vran_ru->next_notices[i])
            network->station->ues[vran_ru->notices[i].ue].awaits_until_slot = slot + 1;
}

// Returns a slot before which the scheduler finds no data for the UE.
static uint32_t first_data_slot(const ws_network_t *network, const ws_ue_t *ue) {
    const ws_cell_settings_t *settings = &network->settings;
    if (ue->state.packet_count > 0)
        return network->slot;
    if (ue->state.service == WS_SERVICE_FULL_BUFFER) {
        const ws_activity_t activity = ws_activity(settings, ue->state.id);
        return network->slot >= activity.end_slot ? settings->slots
                                                  : WS_MAX(activity.first_slot, 1) - 1;
    }
    if (!network->vran_ru)
        return ue->state.next_arrival_tick / WS_TICKS_PER_SLOT;
    // The packets of the next window are not known yet.
    return network->slot < ue->awaits_until_slot
               ? network->slot
               : WS_MIN(network->slot + reach_slots(settings), network->end_slot);
}

uint32_t ws_idle_reports(const ws_network_t *network, const ws_ue_t *ue) {
    const ws_cell_settings_t *settings = &network->settings;
    const uint32_t data_slot = WS_MIN(first_data_slot(network, ue), settings->slots),
                   end_slot = network->slot + reach_slots(settings);
    // A predictor learns from every report, and is scored on it.
    if (settings->scores_cqi || data_slot < end_slot)
        return 0;
    return 1 + (data_slot - end_slot) / settings->cqi_period_slots;
}
