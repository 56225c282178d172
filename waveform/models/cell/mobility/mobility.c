#include "waveform/models/cell/mobility/mobility.h"

#include "common/memory.h"
#include "waveform/models/cell/mac/transmit.h"
#include "waveform/models/cell/radio/reception.h"

// A UE's links are updated about this often. The shortest correlation distance is 6 m.
static const double LINK_UPDATE_STEP_M = 1;

uint32_t ws_mobility_link_update_period(const ws_cell_settings_t *settings, size_t motion) {
    const double step_m =
        settings->speed_m_per_s[motion] * settings->slot_s * settings->measurement_slots;
    return step_m > 0 ? (uint32_t)fmin(fmax(1, LINK_UPDATE_STEP_M / step_m + 1e-9), INT32_MAX) : 0;
}

static int16_t rsrp_of(const ws_network_t *network, ws_ru_signal_t signal) {
    const double steps =
        ws_large_scale_rsrp_db(network->large_scale, signal) * WS_RSRP_STEPS_PER_DB;
    return (int16_t)WS_MAX(-INT16_MAX, WS_MIN(steps, INT16_MAX));
}

static ws_link_t link_of(ws_ru_signal_t signal, bool is_indoors) {
    return (ws_link_t){(uint16_t)(signal.ru | (signal.is_los && !is_indoors ? WS_LOS_BIT : 0)),
                       ws_power_encode(signal.power)};
}

// Removes the strongest interferer from `received` and returns it, or NULL if none is left.
static const ws_ru_signal_t *take_worst_interferer(const ws_band_t *band,
                                                   ws_received_powers_t *received) {
    ws_band_powers_t *worst = NULL;
    double worst_power = 0;
    for (size_t i = 0; i < WS_BANDS; i++) {
        ws_band_powers_t *heard = &received->bands[i];
        const double power =
            heard->signals && heard->count ? band->overlaps[i].share * heard->signals->power : 0;
        if (power > worst_power) {
            worst = heard;
            worst_power = power;
        }
    }
    if (!worst)
        return NULL;
    worst->count--;
    return worst->signals++;
}

static void choose_links(const ws_network_t *network, ws_ue_t *ue, ws_received_powers_t received,
                         bool is_indoors) {
    const ws_station_t *station = network->station;
    const ws_band_t *band = &network->settings.bands[network->layout->rus[station->ru].band];
    ue->links[0] = link_of(received.wanted, is_indoors);
    for (size_t i = 1; i < station->link_count; i++) {
        const ws_ru_signal_t *signal = take_worst_interferer(band, &received);
        ue->links[i] = signal ? link_of(*signal, is_indoors) : (ws_link_t){0};
    }
    ue->state.lumped_power = ws_power_encode((float)ws_band_interference(band, &received));
}

// Chooses the neighbours with the best RSRP in all bands as handover candidates. One that was a
// candidate before keeps its filtered RSRP and its A3 count.
static void choose_candidates(const ws_network_t *network, ws_ue_state_t *state,
                              ws_received_powers_t received) {
    ws_candidate_t chosen[WS_CANDIDATES];
    int rsrps[WS_BANDS];
    for (size_t band = 0; band < WS_BANDS; band++)
        rsrps[band] = received.bands[band].count ? rsrp_of(network, *received.bands[band].signals)
                                                 : INT16_MIN;
    for (size_t i = 0; i < WS_CANDIDATES; i++) {
        size_t best = 0;
        for (size_t band = 1; band < WS_BANDS; band++)
            best = rsrps[band] > rsrps[best] ? band : best;
        ws_band_powers_t *band = &received.bands[best];
        const int16_t rsrp = (int16_t)rsrps[best];
        chosen[i] = (ws_candidate_t){band->count ? band->signals->ru : WS_NO_RU, 0, {rsrp, rsrp}};
        for (size_t old = 0; old < WS_CANDIDATES; old++)
            if (band->count && state->candidates[old].ru == chosen[i].ru)
                chosen[i] = state->candidates[old];
        chosen[i].rsrp.measured = rsrp;
        if (band->count)
            rsrps[best] = --band->count ? rsrp_of(network, *++band->signals) : INT16_MIN;
    }
    memcpy(state->candidates, chosen, sizeof chosen);
}

static void update_links(const ws_network_t *network, ws_ue_t *ue) {
    ws_ue_state_t *state = &ue->state;
    const ws_area_t *area = &network->layout->area;
    const ws_ue_traits_t traits =
        ws_ue_traits(&network->settings, network->layout, network->key, state->id, state->attempt);
    const ws_xy_t position_m =
        ws_ue_position_m(&traits, area, network->slot * network->settings.slot_s);
    const ws_received_powers_t received = ws_large_scale_receive(
        network->large_scale, &traits, position_m, (uint16_t)network->station->ru);
    choose_links(network, ue, received, traits.is_indoors);
    choose_candidates(network, state, received);
    state->rsrp.measured = rsrp_of(network, received.wanted);
}

// The RU learns the channel from the UE's random access, so it has a CQI at once.
void ws_mobility_attach(ws_network_t *network, ws_ue_t *ue) {
    ws_ue_state_t *state = &ue->state;
    for (size_t i = 0; i < WS_CANDIDATES; i++)
        state->candidates[i].ru = WS_NO_RU;
    update_links(network, ue);
    state->rsrp.filtered = state->rsrp.measured;
    state->offset_db = 0;
    ws_reception_report_cqi(network, ue);
    state->cqi = state->next_cqi;
}

// The layer 3 filter of TS 38.331 clause 5.5.3.2.
static void filter(ws_rsrp_t *rsrp, double weight) {
    const double step = weight * (rsrp->measured - rsrp->filtered);
    rsrp->filtered = (int16_t)(rsrp->filtered + (int)(step + copysign(0.5, step)));
}

// Event A3 of TS 38.331 clause 5.5.4.4.
void ws_mobility_measure(ws_network_t *network, ws_ue_t *ue) {
    const ws_cell_settings_t *settings = &network->settings;
    ws_ue_state_t *state = &ue->state;
    const uint32_t period = network->link_update_periods[state->motion];
    if (period == 0)
        return;
    if ((network->slot / settings->measurement_slots + state->salt / 2) % period == 0)
        update_links(network, ue);
    filter(&state->rsrp, settings->filter_weight);
    const ws_candidate_t *best = NULL;
    for (ws_candidate_t *other = state->candidates; other < state->candidates + WS_CANDIDATES;
         other++) {
        filter(&other->rsrp, settings->filter_weight);
        const bool leads =
            other->ru != WS_NO_RU && other->rsrp.filtered - state->rsrp.filtered >
                                         settings->hysteresis_db * WS_RSRP_STEPS_PER_DB;
        other->a3_count = leads ? (uint16_t)(other->a3_count + 1) : 0;
        if (leads &&
            (other->a3_count - 1U) * settings->measurement_slots >= settings->trigger_slots &&
            (!best || other->rsrp.filtered > best->rsrp.filtered))
            best = other;
    }
    if (best && ue->reported_ru == WS_NO_RU)
        ue->reported_ru = best->ru;
}

void ws_mobility_hand_over(ws_network_t *network, ws_ue_t *ue) {
    ws_ue_state_t *state = &ue->state;
    const uint32_t slot = network->slot + 1;
    ws_mac_abandon_ue(network, ue);
    network->counts[WS_HANDOVERS]++;
    network->counts[WS_PING_PONGS] +=
        ue->reported_ru == state->previous_ru &&
        slot - state->handover_slot < network->settings.ping_pong_slots;
    state->previous_ru = (uint16_t)network->station->ru;
    state->handover_slot = slot;
    ue->is_leaving = true;
}
