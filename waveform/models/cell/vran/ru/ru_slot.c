#include "waveform/models/cell/vran/ru/ru_slot.h"

#include "common/memory.h"

// The allowance is spread evenly over the window, and its part in the gap of a move is lost.
uint32_t ws_vran_ru_stream_bytes(const ws_network_t *network) {
    const ws_vran_ru_t *vran_ru = network->vran_ru;
    const uint32_t from_slot = WS_MAX(network->first_slot, vran_ru->orders.stream_ready_slot);
    const uint64_t slots = network->slot >= from_slot ? network->slot + 1 - from_slot : 0;
    return (uint32_t)(vran_ru->orders.stream_bytes * slots /
                      (network->end_slot - network->first_slot)) -
           vran_ru->report.stream_bytes;
}

// Lends the spare PRBs in proportion to the quotas. What rounding leaves goes first to the slices
// with small packets.
static void lend(const ws_flow_orders_t *orders, const uint32_t wanted[WS_SLICES], uint32_t spare,
                 uint32_t allotted[WS_SLICES]) {
    static const size_t ORDER[WS_SLICES] = {WS_URLLC, WS_MMTC, WS_EMBB};
    for (uint32_t before = 0; spare != before;) {
        before = spare;
        uint32_t weights = 0;
        for (size_t i = 0; i < WS_SLICES; i++)
            weights += allotted[i] < wanted[i] ? orders[i].quota_prbs : 0;
        for (size_t i = 0; i < WS_SLICES && weights > 0; i++) {
            if (allotted[i] == wanted[i])
                continue;
            const uint32_t more =
                WS_MIN(wanted[i] - allotted[i], before * orders[i].quota_prbs / weights);
            allotted[i] += more;
            spare -= more;
        }
    }
    for (const size_t *i = ORDER; i < ORDER + WS_SLICES; i++) {
        const uint32_t more = WS_MIN(wanted[*i] - allotted[*i], spare);
        allotted[*i] += more;
        spare -= more;
    }
}

void ws_vran_ru_allot(ws_network_t *network, const uint32_t wanted_prbs[WS_SLICES],
                      uint32_t allotted_prbs[WS_SLICES]) {
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const ws_flow_orders_t *orders = vran_ru->orders.flows;
    uint32_t wanted[WS_SLICES], spare = network->station->band_prbs, lacking = 0;
    for (size_t i = 0; i < WS_SLICES; i++) {
        vran_ru->report.flows[i].wanted_prbs += wanted_prbs[i];
        wanted[i] = network->slot + 1 >= orders[i].ready_slot ? wanted_prbs[i] : 0;
        allotted_prbs[i] = WS_MIN(wanted[i], orders[i].quota_prbs);
        spare -= allotted_prbs[i];
        lacking += wanted[i] - allotted_prbs[i];
    }
    if (!network->settings.vran.lends)
        return;
    if (lacking <= spare)
        memcpy(allotted_prbs, wanted, sizeof wanted);
    else
        lend(orders, wanted, spare, allotted_prbs);
}

// An overloaded stage loses the same share of every flow that passes it.
void ws_vran_ru_share_fronthaul(ws_network_t *network) {
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const ws_ru_orders_t *orders = &vran_ru->orders;
    const ws_station_t *station = network->station;
    float prbs[WS_SLICES] = {0}, *shares = vran_ru->carried_shares;
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        shares[slice] = 1;
    if (!orders->tight_stages)
        return;
    for (size_t i = 0;
         i < station->process_count && station->processes[i]->state.due_slot == network->slot; i++)
        prbs[ws_slice_of_process(network, i)] += (float)station->processes[i]->state.due_prbs;
    const float *others = vran_ru->others_prbs + (network->slot - network->first_slot);
    for (size_t stage = 0; stage < WS_STAGES; stage++) {
        if (!(orders->tight_stages >> stage & 1))
            continue;
        bool passes[WS_SLICES];
        float load = others[stage * network->settings.window_slots];
        for (size_t slice = 0; slice < WS_SLICES; slice++) {
            passes[slice] = ws_signal_stages(orders->flows[slice].placement) >> stage & 1;
            load += passes[slice] ? prbs[slice] * shares[slice] : 0;
        }
        for (size_t slice = 0; slice < WS_SLICES; slice++)
            if (passes[slice] && load > orders->capacity_prbs[stage])
                shares[slice] *= orders->capacity_prbs[stage] / load;
    }
}

bool ws_vran_ru_carries(ws_network_t *network, const ws_ue_harq_state_t *block) {
    const ws_ue_t *ue = &network->station->ues[block->ue];
    const size_t slice = ws_slice_of(network, ue);
    uint64_t *counts = network->counts + ws_slice_counter(slice, 0);
    counts[WS_SLICE_USED_PRBS] += block->due_prbs;
    if (network->vran_ru->orders.flows[slice].placement.vdu != WS_TIER_SITE)
        counts[WS_SLICE_FRONTHAUL_PRBS] += block->due_prbs;
    const float share = network->vran_ru->carried_shares[slice];
    if (share == 1 ||
        ws_uniform(ws_draw(network->key, WS_DRAW_DECODING, ue->state.id, network->slot).v[1]) <
            share)
        return true;
    counts[WS_SLICE_LOST_PRBS] += block->due_prbs;
    return false;
}
