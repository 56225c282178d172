#include "common/memory.h"
#include "waveform/models/cell/state/network.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/vran/ru/ru_window.h"

static const double FAIRNESS_S = 0.1; // the memory of the proportional-fair mean

// A UE that can be served in the slot.
typedef struct {
    ws_ue_t *ue;
    float merit;
    unsigned mcs;
} bid_t;

enum { MAX_BIDS = 2 * WS_MAX_GRANTS };

// Of one slice's PRBs in the slot.
typedef struct {
    bid_t bids[MAX_BIDS]; // the best first
    uint32_t bid_count;
    uint32_t prbs, grants; // given out so far
} auction_t;

// Ties go to the longest wait, and then to the id, so that the order of the list cannot show.
static bool outbids(const bid_t *a, const bid_t *b) {
    const ws_ue_state_t *first = &a->ue->state, *second = &b->ue->state;
    if (a->merit != b->merit)
        return a->merit > b->merit;
    return first->served_slot != second->served_slot ? first->served_slot < second->served_slot
                                                     : first->id < second->id;
}

// What a full buffer may add to its queue for the next slot.
static uint32_t drawable_bytes(const ws_network_t *network, const ws_ue_state_t *state) {
    if (state->service != WS_SERVICE_FULL_BUFFER || state->packet_count == WS_MAX_QUEUED_PACKETS ||
        !ws_is_active(&network->settings, state->id, network->slot + 1))
        return 0;
    return network->ru_end ? ws_ru_end_stream_bytes(network) : UINT32_MAX;
}

static bool bid_of(const ws_network_t *network, ws_ue_t *ue, uint32_t slot, bid_t *bid) {
    const ws_cell_settings_t *settings = &network->settings;
    const ws_ue_state_t *state = &ue->state;
    const uint32_t report_age = slot + settings->cqi_period_slots - ue->next_report_slot;
    const unsigned cqi = report_age >= settings->cqi_delay_slots ? state->next_cqi : state->cqi;
    if (cqi == 0 || state->served_slot == slot || ue->is_leaving ||
        (state->unsent_bytes == 0 && drawable_bytes(network, state) == 0) ||
        (state->previous_ru != WS_NO_RU &&
         slot - state->handover_slot < settings->handover_gap_slots))
        return false;
    *bid = (bid_t){ue, 0, ws_abstraction_mcs(network->abstraction, cqi, state->offset_db)};
    if (settings->scheduler != WS_ROUND_ROBIN)
        bid->merit = (float)ws_abstraction_block_bytes(network->abstraction,
                                                       bid->mcs)[network->station->band_prbs];
    if (settings->scheduler == WS_PROPORTIONAL_FAIR)
        bid->merit /= state->mean_bytes + 1;
    return true;
}

static float fairness_weight(const ws_network_t *network) {
    return (float)(network->settings.slot_s / FAIRNESS_S);
}

static void rank(auction_t *auction, bid_t bid, size_t places) {
    bid_t *bids = auction->bids;
    if (auction->bid_count == places && !outbids(&bid, &bids[places - 1]))
        return;
    size_t at = auction->bid_count < places ? auction->bid_count++ : places - 1;
    for (; at > 0 && outbids(&bid, &bids[at - 1]); at--)
        bids[at] = bids[at - 1];
    bids[at] = bid;
}

// It also takes the UEs that have nothing to send off the list. Full buffers with an empty queue
// are ranked apart: the first may draw all that there is, so they must not push others out.
static void gather_bids(ws_network_t *network, uint32_t slot, auction_t auctions[WS_SLICES]) {
    ws_station_t *station = network->station;
    const float kept = 1 - fairness_weight(network);
    auction_t empty;
    empty.bid_count = 0;
    for (size_t i = station->waiting_count; i-- > 0;) {
        ws_ue_t *ue = &station->ues[station->waiting[i]];
        if (ue->state.unsent_bytes > 0)
            ws_queue_expire(network, ue);
        if (ue->state.unsent_bytes == 0 && ue->state.service != WS_SERVICE_FULL_BUFFER) {
            ue->is_waiting = false;
            station->waiting[i] = station->waiting[--station->waiting_count];
            continue;
        }
        ue->state.mean_bytes = ue->state.mean_bytes > 1e-3F ? ue->state.mean_bytes * kept : 0;
        bid_t bid;
        if (bid_of(network, ue, slot, &bid))
            rank(ue->state.unsent_bytes > 0 ? &auctions[ws_slice_of(network, ue)] : &empty, bid,
                 WS_MAX_GRANTS);
    }
    for (size_t i = 0; i < empty.bid_count; i++)
        rank(&auctions[ws_slice_of(network, empty.bids[i].ue)], empty.bids[i], MAX_BIDS);
}

static uint32_t fewest_prbs(const uint32_t *block_bytes, uint32_t bytes, uint32_t most) {
    uint32_t least = block_bytes[most] < bytes ? most : 1;
    while (least < most) {
        const uint32_t middle = (least + most) / 2;
        if (block_bytes[middle] < bytes)
            least = middle + 1;
        else
            most = middle;
    }
    return least;
}

// What the slice would take if it had the whole band.
static uint32_t wanted_prbs(const ws_network_t *network, const auction_t *auction) {
    const uint32_t band_prbs = network->station->band_prbs;
    const bid_t *end = auction->bids + auction->bid_count;
    uint32_t prbs = auction->prbs, grants = auction->grants, drawn_bytes = 0;
    for (const bid_t *bid = auction->bids; bid < end && grants < WS_MAX_GRANTS && prbs < band_prbs;
         bid++) {
        const uint32_t *block_bytes = ws_abstraction_block_bytes(network->abstraction, bid->mcs);
        const uint32_t most_bytes = block_bytes[band_prbs - prbs];
        const uint32_t drawable = drawable_bytes(network, &bid->ue->state);
        uint32_t bytes = WS_MIN(bid->ue->state.unsent_bytes, most_bytes);
        if (drawable > drawn_bytes) {
            const uint32_t more_bytes = WS_MIN(drawable - drawn_bytes, most_bytes - bytes);
            bytes += more_bytes;
            drawn_bytes += more_bytes;
        }
        grants += bytes > 0;
        if (bytes > 0)
            prbs = bytes == most_bytes ? band_prbs
                                       : prbs + fewest_prbs(block_bytes, bytes, band_prbs - prbs);
    }
    return prbs;
}

// A retransmission may have been on lent PRBs that are now wanted back. It is then shortened, to no
// less than half, or else given up. Returns how many are left.
static size_t fit_retransmissions(ws_network_t *network, size_t count,
                                  const uint32_t allotted_prbs[WS_SLICES],
                                  auction_t auctions[WS_SLICES]) {
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        auctions[slice].prbs = auctions[slice].grants = 0;
    for (size_t i = 0; i < count;) {
        ws_transfer_state_t *state = &network->station->transfers[i]->state;
        const size_t slice = ws_slice_of_transfer(network, i);
        const uint32_t prbs = WS_MIN(state->due_prbs, allotted_prbs[slice] - auctions[slice].prbs);
        if (prbs < (state->transmissions > 0 ? (state->prbs + 1U) / 2 : state->prbs)) {
            ws_mac_abandon(network, i);
            count--;
            continue;
        }
        state->due_prbs = (uint16_t)prbs;
        auctions[slice].prbs += prbs;
        auctions[slice].grants++;
        i++;
    }
    return count;
}

// Puts the new block at `index` of the transfers, and returns its PRBs.
static uint32_t grant(ws_network_t *network, const bid_t *bid, uint32_t free_prbs, size_t index) {
    ws_station_t *station = network->station;
    ws_ue_state_t *ue = &bid->ue->state;
    const uint32_t *block_bytes = ws_abstraction_block_bytes(network->abstraction, bid->mcs);
    const uint32_t drawable = drawable_bytes(network, ue);
    if (drawable > 0 && ue->unsent_bytes < block_bytes[free_prbs]) {
        const uint32_t drawn = WS_MIN(block_bytes[free_prbs] - ue->unsent_bytes, drawable);
        ws_queue_fill(network, bid->ue, drawn);
        if (network->ru_end)
            network->ru_end->report.stream_bytes += drawn;
    }
    if (ue->unsent_bytes == 0)
        return 0;
    const uint32_t prbs = fewest_prbs(block_bytes, ue->unsent_bytes, free_prbs);
    const uint32_t bytes = WS_MIN(block_bytes[prbs], ue->unsent_bytes), slot = network->slot + 1;
    ue->unsent_bytes -= bytes;
    ue->served_slot = slot;
    ue->mean_bytes += fairness_weight(network) * (float)bytes;

    ws_transfer_t *transfer = station->transfers[station->transfer_count];
    for (size_t i = station->transfer_count++; i > index; i--)
        station->transfers[i] = station->transfers[i - 1];
    station->transfers[index] = transfer;
    transfer->state = (ws_transfer_state_t){.ue = (uint32_t)(bid->ue - station->ues),
                                            .bytes = bytes,
                                            .first_slot = slot,
                                            .due_slot = slot,
                                            .prbs = (uint16_t)prbs,
                                            .due_prbs = (uint16_t)prbs,
                                            .mcs = (uint16_t)bid->mcs};
    return prbs;
}

// Retransmissions go first. They all come from one slot, so they fit into the band.
uint32_t ws_schedule(ws_network_t *network) {
    ws_station_t *station = network->station;
    const uint32_t slot = network->slot + 1;
    auction_t auctions[WS_SLICES];
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        auctions[slice].bid_count = auctions[slice].prbs = auctions[slice].grants = 0;
    size_t due = 0;
    for (; due < station->transfer_count && station->transfers[due]->state.due_slot == slot;
         due++) {
        const ws_transfer_state_t *state = &station->transfers[due]->state;
        auction_t *auction = &auctions[ws_slice_of_transfer(network, due)];
        auction->prbs += state->due_prbs;
        auction->grants++;
        station->ues[state->ue].state.served_slot = slot;
    }
    gather_bids(network, slot, auctions);
    uint32_t allotted[WS_SLICES] = {station->band_prbs}, prbs = 0;
    if (network->ru_end) {
        uint32_t wanted[WS_SLICES];
        for (size_t slice = 0; slice < WS_SLICES; slice++)
            wanted[slice] = wanted_prbs(network, &auctions[slice]);
        ws_ru_end_allot(network, wanted, allotted);
        due = fit_retransmissions(network, due, allotted, auctions);
    }
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        auction_t *auction = &auctions[slice];
        for (size_t i = 0; i < auction->bid_count && auction->grants < WS_MAX_GRANTS &&
                           auction->prbs < allotted[slice];
             i++) {
            const uint32_t granted =
                grant(network, &auction->bids[i], allotted[slice] - auction->prbs, due);
            auction->prbs += granted;
            auction->grants += granted > 0;
            due += granted > 0;
        }
        prbs += auction->prbs;
        if (network->ru_end)
            ws_ru_end_note_prbs(network, slice, auction->prbs);
    }
    return prbs;
}
