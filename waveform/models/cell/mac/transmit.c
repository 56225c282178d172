#include "waveform/models/cell/mac/transmit.h"

#include "common/memory.h"
#include "waveform/models/cell/radio/reception.h"
#include "waveform/models/cell/traffic/packet_buffer.h"
#include "waveform/models/cell/vran/ru/ru_slot.h"

static const float OUTER_LOOP_STEP_DB = 0.5F; // down, after a lost block

static ws_ue_harq_t *remove_process(ws_station_t *station, size_t index) {
    ws_ue_harq_t *process = station->processes[index];
    for (station->process_count--; index < station->process_count; index++)
        station->processes[index] = station->processes[index + 1];
    return station->processes[index] = process; // the first spare
}

// Bytes are delivered in order, so they are held by the UE's latest earlier block, if one is still
// under way.
static void pass_on(ws_network_t *network, const ws_ue_harq_state_t *ended, uint32_t bytes) {
    ws_station_t *station = network->station;
    ws_ue_harq_state_t *ahead = NULL;
    for (size_t i = 0; i < station->process_count; i++) {
        ws_ue_harq_state_t *other = &station->processes[i]->state;
        if (other->ue == ended->ue && other->first_slot < ended->first_slot &&
            (!ahead || other->first_slot > ahead->first_slot))
            ahead = other;
    }
    if (ahead)
        ahead->held_bytes += bytes;
    else
        ws_packet_buffer_deliver(network, &station->ues[ended->ue], bytes);
}

// The block's bytes become unsent again, as RLC would retransmit them.
static void give_up(ws_network_t *network, const ws_ue_harq_state_t *ended) {
    ws_ue_t *ue = &network->station->ues[ended->ue];
    ue->state.unsent_bytes += ended->bytes;
    ws_station_mark_waiting(network->station, ue);
    pass_on(network, ended, ended->held_bytes);
}

void ws_mac_abandon_process(ws_network_t *network, size_t index) {
    give_up(network, &remove_process(network->station, index)->state);
}

void ws_mac_abandon_ue(ws_network_t *network, ws_ue_t *ue) {
    ws_station_t *station = network->station;
    for (size_t i = station->process_count; i-- > 0;)
        if (&station->ues[station->processes[i]->state.ue] == ue)
            ws_mac_abandon_process(network, i);
}

// The outer loop. Its offset stops where the MCS can go no further, or it would take long to come
// back.
static void adapt(const ws_network_t *network, ws_ue_state_t *ue, unsigned mcs, bool is_lost) {
    const float target = (float)network->settings.bler_target;
    if (is_lost && mcs > 0)
        ue->offset_db = WS_MAX(ue->offset_db - OUTER_LOOP_STEP_DB, -WS_LARGEST_OFFSET_DB);
    else if (!is_lost && (mcs < ws_abstraction_best_mcs(network->abstraction) || ue->offset_db < 0))
        ue->offset_db = WS_MIN(ue->offset_db + OUTER_LOOP_STEP_DB * target / (1 - target),
                               WS_LARGEST_OFFSET_DB);
}

static bool is_lost(const ws_network_t *network, const ws_ue_t *ue, float hazard) {
    if (hazard == 0)
        return false;
    const double draw =
        ws_uniform(ws_draw(network->key, WS_DRAW_DECODING, ue->state.id, network->slot).v[0]);
    return draw < hazard && -ws_log1p(-draw) < hazard; // the first test avoids most logarithms
}

// Returns whether the block has arrived.
static bool send(ws_network_t *network, ws_ue_harq_t *process, uint32_t first_prb) {
    ws_ue_harq_state_t *state = &process->state;
    ws_ue_t *ue = &network->station->ues[state->ue];
    const bool is_first = state->transmissions++ == 0;
    float sinr[WS_COUNT_OF(process->sinr)];
    ws_reception_sinr(network, ue, first_prb, state->due_prbs, is_first ? process->sinr : sinr);
    // A shortened retransmission stays short, and repeats the block's start and its end in turn.
    float *sums = process->sinr + (state->transmissions % 2 ? state->prbs - state->due_prbs : 0);
    if (!is_first)
        for (size_t prb = 0; prb < state->due_prbs; prb++)
            sums[prb] += sinr[prb];
    const float effective_db =
        ws_abstraction_effective_db(network->abstraction, state->mcs, process->sinr, state->prbs);
    const bool was_lost =
        is_lost(network, ue,
                ws_abstraction_hazard(network->abstraction, state->mcs, state->prbs, effective_db));
    network->counts[is_first ? WS_FIRST_TRANSMISSIONS : WS_RETRANSMISSIONS]++;
    if (is_first) {
        network->counts[WS_FIRST_ERRORS] += was_lost;
        network->counts[WS_LOWEST_MCS_BLOCKS] += state->mcs == 0;
        network->counts[WS_LOWEST_MCS_ERRORS] += state->mcs == 0 && was_lost;
        ws_network_record(network, WS_SINR_DB, effective_db);
        adapt(network, &ue->state, state->mcs, was_lost);
    }
    return !was_lost;
}

void ws_mac_transmit(ws_network_t *network) {
    ws_station_t *station = network->station;
    uint32_t prbs = 0;
    if (network->vran_ru)
        ws_vran_ru_share_fronthaul(network);
    while (station->process_count > 0 && station->processes[0]->state.due_slot == network->slot) {
        ws_ue_harq_t *process = remove_process(station, 0);
        ws_ue_harq_state_t *state = &process->state;
        // A block lost on the fronthaul says nothing about the channel, so it does not count as a
        // transmission.
        if ((!network->vran_ru || ws_vran_ru_carries(network, state)) &&
            send(network, process, prbs)) {
            pass_on(network, state, state->bytes + state->held_bytes);
        } else if (state->transmissions < network->settings.transmissions) {
            state->due_slot += network->settings.harq_delay_slots;
            station->process_count++;
        } else {
            network->counts[WS_HARQ_FAILURES]++;
            give_up(network, state);
        }
        prbs += state->due_prbs;
    }
    network->counts[WS_USED_PRBS] += prbs;
}
