#include "waveform/models/cell/mac/scheduler.h"

#include "common/memory.h"
#include "waveform/models/cell/mac/transmit.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/traffic/packet_buffer.h"
#include "waveform/models/cell/vran/ru/ru_slot.h"

static const double FAIRNESS_S = 0.1; // the memory of the proportional-fair mean

// A UE that can be served in the slot.
typedef struct {
    ws_ue_t *ue;
    float metric;
    unsigned mcs;
} request_t;

enum { MAX_REQUESTS = 2 * WS_MAX_GRANTS };

// One slice's requests in the slot, and what it has been granted.
typedef struct {
    request_t requests[MAX_REQUESTS]; // the best first
    uint32_t request_count;
    uint32_t prbs, grants; // given out so far
} slice_schedule_t;

// Ties go to the longest wait, and then to the id, so that the order of the list cannot show.
static bool goes_before(const request_t *a, const request_t *b) {
    const ws_ue_state_t *first = &a->ue->state, *second = &b->ue->state;
    if (a->metric != b->metric)
        return a->metric > b->metric;
    return first->served_slot != second->served_slot ? first->served_slot < second->served_slot
                                                     : first->id < second->id;
}

// Returns how many bytes a full-buffer UE may add to its packet buffer for the next slot.
static uint32_t drawable_bytes(const ws_network_t *network, const ws_ue_state_t *state) {
    if (state->service != WS_SERVICE_FULL_BUFFER || state->packet_count == WS_MAX_QUEUED_PACKETS ||
        !ws_is_active(&network->settings, state->id, network->slot + 1))
        return 0;
    return network->vran_ru ? ws_vran_ru_stream_bytes(network) : UINT32_MAX;
}

static bool request_of(const ws_network_t *network, ws_ue_t *ue, uint32_t slot,
                       request_t *request) {
    const ws_cell_settings_t *settings = &network->settings;
    const ws_ue_state_t *state = &ue->state;
    const uint32_t report_age = slot + settings->cqi_period_slots - ue->next_report_slot;
    const unsigned cqi = report_age >= settings->cqi_delay_slots ? state->next_cqi : state->cqi;
    if (cqi == 0 || state->served_slot == slot || ue->is_leaving ||
        (state->unsent_bytes == 0 && drawable_bytes(network, state) == 0) ||
        (state->previous_ru != WS_NO_RU &&
         slot - state->handover_slot < settings->handover_gap_slots))
        return false;
    *request = (request_t){ue, 0, ws_abstraction_mcs(network->abstraction, cqi, state->offset_db)};
    if (settings->scheduler != WS_ROUND_ROBIN)
        request->metric = (float)ws_abstraction_block_bytes(
            network->abstraction, request->mcs)[network->station->band_prbs];
    if (settings->scheduler == WS_PROPORTIONAL_FAIR)
        request->metric /= state->mean_bytes + 1;
    return true;
}

static float fairness_weight(const ws_network_t *network) {
    return (float)(network->settings.slot_s * (1 / FAIRNESS_S));
}

static void rank(slice_schedule_t *schedule, request_t request, size_t capacity) {
    request_t *requests = schedule->requests;
    if (schedule->request_count == capacity && !goes_before(&request, &requests[capacity - 1]))
        return;
    size_t at = schedule->request_count < capacity ? schedule->request_count++ : capacity - 1;
    for (; at > 0 && goes_before(&request, &requests[at - 1]); at--)
        requests[at] = requests[at - 1];
    requests[at] = request;
}

// Ranks the UEs that can be served, and takes those with nothing to send off the waiting list.
// Full-buffer UEs with an empty packet buffer are ranked apart: the first of them may use up the
// RU's whole allowance, so they must not push other UEs out of the ranking.
static void gather_requests(ws_network_t *network, uint32_t slot,
                            slice_schedule_t schedules[WS_SLICES]) {
    ws_station_t *station = network->station;
    const float kept = 1 - fairness_weight(network);
    slice_schedule_t empty;
    empty.request_count = 0;
    for (size_t i = station->waiting_count; i-- > 0;) {
        ws_ue_t *ue = &station->ues[station->waiting[i]];
        if (ue->state.unsent_bytes > 0)
            ws_packet_buffer_expire(network, ue);
        if (ue->state.unsent_bytes == 0 && ue->state.service != WS_SERVICE_FULL_BUFFER) {
            ue->is_waiting = false;
            station->waiting[i] = station->waiting[--station->waiting_count];
            continue;
        }
        ue->state.mean_bytes = ue->state.mean_bytes > 1e-3F ? ue->state.mean_bytes * kept : 0;
        request_t request;
        if (request_of(network, ue, slot, &request))
            rank(ue->state.unsent_bytes > 0 ? &schedules[ws_slice_of(network, ue)] : &empty,
                 request, WS_MAX_GRANTS);
    }
    for (size_t i = 0; i < empty.request_count; i++)
        rank(&schedules[ws_slice_of(network, empty.requests[i].ue)], empty.requests[i],
             MAX_REQUESTS);
}

static uint32_t fewest_prbs(const uint32_t *block_bytes, uint32_t bytes, uint32_t most) {
    uint32_t least = block_bytes[most] < bytes ? most : 1;
    while (least < most) {
        const uint32_t middle = (least + most) / 2;
        // All ones if it is too small. A branch would be guessed wrong half of the time.
        const uint32_t is_small = -(uint32_t)(block_bytes[middle] < bytes);
        least += (middle + 1 - least) & is_small;
        most -= (most - middle) & ~is_small;
    }
    return least;
}

// Returns the PRBs that the slice would use if it had the whole band.
static uint32_t wanted_prbs(const ws_network_t *network, const slice_schedule_t *schedule) {
    const uint32_t band_prbs = network->station->band_prbs;
    const request_t *end = schedule->requests + schedule->request_count;
    uint32_t prbs = schedule->prbs, grants = schedule->grants, drawn_bytes = 0;
    for (const request_t *request = schedule->requests;
         request < end && grants < WS_MAX_GRANTS && prbs < band_prbs; request++) {
        const uint32_t *block_bytes =
            ws_abstraction_block_bytes(network->abstraction, request->mcs);
        const uint32_t most_bytes = block_bytes[band_prbs - prbs];
        const uint32_t drawable = drawable_bytes(network, &request->ue->state);
        uint32_t bytes = WS_MIN(request->ue->state.unsent_bytes, most_bytes);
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

// A block may first have been sent on lent PRBs that their slice now wants back. Its retransmission
// is then shortened, to no less than half, or else given up. Returns how many of the `count` are
// left.
static size_t fit_retransmissions(ws_network_t *network, size_t count,
                                  const uint32_t allotted_prbs[WS_SLICES],
                                  slice_schedule_t schedules[WS_SLICES]) {
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        schedules[slice].prbs = schedules[slice].grants = 0;
    for (size_t i = 0; i < count;) {
        ws_ue_harq_state_t *state = &network->station->processes[i]->state;
        const size_t slice = ws_slice_of_process(network, i);
        const uint32_t prbs = WS_MIN(state->due_prbs, allotted_prbs[slice] - schedules[slice].prbs);
        if (prbs < (state->transmissions > 0 ? (state->prbs + 1U) / 2 : state->prbs)) {
            ws_mac_abandon_process(network, i);
            count--;
            continue;
        }
        state->due_prbs = (uint16_t)prbs;
        schedules[slice].prbs += prbs;
        schedules[slice].grants++;
        i++;
    }
    return count;
}

// Starts a HARQ process for a new transport block, at `index` of the station's, and returns its
// PRBs.
static uint32_t grant(ws_network_t *network, const request_t *request, uint32_t free_prbs,
                      size_t index) {
    ws_station_t *station = network->station;
    ws_ue_state_t *ue = &request->ue->state;
    const uint32_t *block_bytes = ws_abstraction_block_bytes(network->abstraction, request->mcs);
    const uint32_t drawable = drawable_bytes(network, ue);
    if (drawable > 0 && ue->unsent_bytes < block_bytes[free_prbs]) {
        const uint32_t drawn = WS_MIN(block_bytes[free_prbs] - ue->unsent_bytes, drawable);
        ws_packet_buffer_fill(network, request->ue, drawn);
        if (network->vran_ru)
            network->vran_ru->report.stream_bytes += drawn;
    }
    if (ue->unsent_bytes == 0)
        return 0;
    const uint32_t prbs = fewest_prbs(block_bytes, ue->unsent_bytes, free_prbs);
    const uint32_t bytes = WS_MIN(block_bytes[prbs], ue->unsent_bytes), slot = network->slot + 1;
    ue->unsent_bytes -= bytes;
    ue->served_slot = slot;
    ue->mean_bytes += fairness_weight(network) * (float)bytes;

    ws_ue_harq_t *process = station->processes[station->process_count];
    for (size_t i = station->process_count++; i > index; i--)
        station->processes[i] = station->processes[i - 1];
    station->processes[index] = process;
    process->state = (ws_ue_harq_state_t){.ue = (uint32_t)(request->ue - station->ues),
                                          .bytes = bytes,
                                          .first_slot = slot,
                                          .due_slot = slot,
                                          .prbs = (uint16_t)prbs,
                                          .due_prbs = (uint16_t)prbs,
                                          .mcs = (uint16_t)request->mcs};
    return prbs;
}

// Retransmissions go first. They all come from one slot, so they fit into the band.
uint32_t ws_schedule(ws_network_t *network) {
    ws_station_t *station = network->station;
    const uint32_t slot = network->slot + 1;
    slice_schedule_t schedules[WS_SLICES];
    for (size_t slice = 0; slice < WS_SLICES; slice++)
        schedules[slice].request_count = schedules[slice].prbs = schedules[slice].grants = 0;
    size_t due = 0;
    for (; due < station->process_count && station->processes[due]->state.due_slot == slot; due++) {
        const ws_ue_harq_state_t *state = &station->processes[due]->state;
        slice_schedule_t *schedule = &schedules[ws_slice_of_process(network, due)];
        schedule->prbs += state->due_prbs;
        schedule->grants++;
        station->ues[state->ue].state.served_slot = slot;
    }
    gather_requests(network, slot, schedules);
    uint32_t allotted[WS_SLICES] = {station->band_prbs}, prbs = 0;
    if (network->vran_ru) {
        uint32_t wanted[WS_SLICES];
        for (size_t slice = 0; slice < WS_SLICES; slice++)
            wanted[slice] = wanted_prbs(network, &schedules[slice]);
        ws_vran_ru_allot(network, wanted, allotted);
        due = fit_retransmissions(network, due, allotted, schedules);
    }
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        slice_schedule_t *schedule = &schedules[slice];
        for (size_t i = 0; i < schedule->request_count && schedule->grants < WS_MAX_GRANTS &&
                           schedule->prbs < allotted[slice];
             i++) {
            const uint32_t granted =
                grant(network, &schedule->requests[i], allotted[slice] - schedule->prbs, due);
            schedule->prbs += granted;
            schedule->grants += granted > 0;
            due += granted > 0;
        }
        prbs += schedule->prbs;
        if (network->vran_ru)
            ws_vran_ru_note_prbs(network, slice, schedule->prbs);
    }
    return prbs;
}
