#include "waveform/models/cell/state/station.h"

#include "common/memory.h"
#include "waveform/models/cell/radio/abstraction.h"
#include "waveform/nr/mcs.h"

#include <stdlib.h>

// Far beyond any real power, and far enough from the largest float that no sum overflows.
static const float STRONGEST = 1e25F;

typedef struct {
    uint64_t delivered_bytes;
    uint32_t ue_count, process_count;
} header_t;

ws_station_t *ws_station_new(const ws_cell_settings_t *settings) {
    ws_station_t *station = ws_alloc(1, sizeof *station);
    station->link_count = 1 + settings->interferers;
    station->score_bytes = ws_score_bytes(settings);
    station->history_bytes =
        settings->scores_cqi ? sizeof(ws_cqi_history_t) + settings->cqi_history : 0;
    for (size_t i = 0; i < WS_MAX_HARQ_PROCESSES; i++)
        station->processes[i] = &station->pool[i];
    return station;
}

void ws_station_destroy(ws_station_t *station) {
    if (!station)
        return;
    for (size_t i = 0; i < station->ue_capacity; i++) {
        free(station->ues[i].links);
        free(station->ues[i].history);
        free(station->ues[i].packets);
    }
    free(station->ues);
    free(station->wake_slots);
    free(station->waiting);
    ws_buffer_clear(&station->agent_state);
    free(station);
}

void ws_ue_reserve_packets(ws_ue_t *ue, size_t count) {
    ue->packets = ws_reserve(ue->packets, &ue->packet_capacity, count, sizeof *ue->packets);
}

uint32_t ws_ue_queued_bytes(const ws_ue_t *ue) {
    uint32_t bytes = 0;
    for (size_t i = 0; i < ue->state.packet_count; i++)
        bytes += ue->packets[i].bytes;
    return bytes - ue->state.head_bytes;
}

static ws_ue_t *add_ue(ws_station_t *station) {
    if (station->ue_count == station->ue_capacity) {
        const size_t count = station->ue_capacity++;
        station->ues = ws_grow(station->ues, count, sizeof *station->ues);
        if (count % WS_WAKE_BATCH == 0) {
            station->wake_slots =
                ws_resize(station->wake_slots, count + WS_WAKE_BATCH, sizeof *station->wake_slots);
            memset(station->wake_slots + count, 0, WS_WAKE_BATCH * sizeof *station->wake_slots);
        }
        station->waiting = ws_grow(station->waiting, count, sizeof *station->waiting);
        station->ues[count].links = ws_alloc(station->link_count, sizeof(ws_link_t));
        if (station->history_bytes > 0)
            station->ues[count].history = ws_alloc(station->history_bytes, 1);
    }
    ws_ue_t *ue = &station->ues[station->ue_count++];
    ue->is_waiting = ue->is_leaving = false;
    ue->reported_ru = WS_NO_RU;
    ue->awaits_until_slot = 0;
    return ue;
}

static bool is_ru_or_none(const ws_cell_settings_t *settings, uint16_t ru) {
    return ru < settings->rus || ru == WS_NO_RU;
}

static bool makes_sense(const ws_ue_state_t *state, const ws_cell_settings_t *settings,
                        uint32_t slot) {
    bool ok = state->id < settings->ues && state->motion < WS_MOTIONS &&
              state->service < WS_SERVICES && settings->has_service[state->service] &&
              state->cqi <= WS_BEST_CQI && state->next_cqi <= WS_BEST_CQI &&
              state->packet_count <= WS_MAX_QUEUED_PACKETS &&
              state->next_arrival_tick >= slot * WS_TICKS_PER_SLOT &&
              fabsf(state->offset_db) <= WS_LARGEST_OFFSET_DB && state->mean_bytes >= 0 &&
              state->mean_bytes <= STRONGEST && state->lumped_power <= ws_power_encode(STRONGEST);
    for (size_t i = 0; i < WS_CANDIDATES; i++)
        ok &= is_ru_or_none(settings, state->candidates[i].ru);
    return ok;
}

static ws_ue_t *load_ue(ws_station_t *station, const ws_cell_settings_t *settings, uint32_t slot,
                        ws_reader_t *from) {
    ws_ue_t *ue = add_ue(station);
    const ws_ue_state_t *state = &ue->state;
    if (!ws_reader_copy(from, &ue->state, sizeof ue->state) ||
        !makes_sense(state, settings, slot) ||
        !ws_reader_copy(from, ue->scores, station->score_bytes))
        return NULL;
    ws_ue_reserve_packets(ue, state->packet_count);
    bool ok = ws_reader_copy(from, ue->packets, state->packet_count * sizeof *ue->packets);
    for (size_t i = 0; ok && i < state->packet_count; i++)
        ok = ws_packet_makes_sense(ue->packets[i]);
    if (state->unsent_bytes > 0 || state->service == WS_SERVICE_FULL_BUFFER)
        ws_station_mark_waiting(station, ue);
    return ok && state->head_bytes < (state->packet_count ? ue->packets[0].bytes : 1) ? ue : NULL;
}

ws_ue_t *ws_station_admit(ws_station_t *station, const ws_cell_settings_t *settings, uint32_t slot,
                          ws_reader_t *from) {
    ws_ue_t *ue = load_ue(station, settings, slot, from);
    return ue && ue->state.unsent_bytes == ws_ue_queued_bytes(ue) ? ue : NULL;
}

static bool load_links(const ws_station_t *station, const ws_cell_layout_t *layout, ws_ue_t *ue,
                       ws_reader_t *from) {
    if (!ws_reader_copy(from, ue->links, station->link_count * sizeof *ue->links))
        return false;
    bool ok = true;
    for (const ws_link_t *link = ue->links; link < ue->links + station->link_count; link++)
        ok &= link->ru % WS_LOS_BIT < layout->ru_count && link->power <= ws_power_encode(STRONGEST);
    return ok;
}

// Here `wake_slots` serves as scratch: for each UE, the bytes that its HARQ processes must still
// account for.
static bool load_processes(ws_station_t *station, const ws_cell_settings_t *settings, uint32_t slot,
                           ws_reader_t *from) {
    uint32_t due_slot = slot;
    struct {
        uint32_t prbs, grants[WS_SLICES];
    } due = {0};
    for (size_t i = 0; i < station->process_count; i++) {
        ws_ue_harq_t *process = station->processes[i];
        const ws_ue_harq_state_t *state = &process->state;
        if (!ws_reader_copy(from, &process->state, sizeof *state) || state->due_slot < due_slot ||
            state->ue >= station->ue_count)
            return false;
        if (state->due_slot > due_slot)
            memset(&due, 0, sizeof due);
        due_slot = state->due_slot;
        due.prbs += state->due_prbs;
        const uint32_t grants =
            ++due.grants[settings->slice_of[station->ues[state->ue].state.service]];
        if (due_slot >= slot + settings->harq_delay_slots || state->due_prbs == 0 ||
            state->due_prbs > state->prbs ||
            (state->transmissions == 0 && state->due_prbs < state->prbs) ||
            WS_MAX(due.prbs, state->prbs) > station->band_prbs || grants > WS_MAX_GRANTS ||
            state->mcs > WS_NR_MAX_MCS || !ws_nr_mcs(settings->mcs_table, state->mcs) ||
            state->transmissions >= settings->transmissions ||
            (uint64_t)state->bytes + state->held_bytes > station->wake_slots[state->ue])
            return false;
        station->wake_slots[state->ue] -= state->bytes + state->held_bytes;
        const size_t summed = state->transmissions > 0 ? state->prbs : 0;
        bool ok = ws_reader_copy(from, process->sinr, summed * sizeof(float));
        for (size_t prb = 0; prb < summed; prb++)
            ok &= process->sinr[prb] >= 0 && process->sinr[prb] <= 1e3F * STRONGEST;
        if (!ok)
            return false;
    }
    return true;
}

bool ws_station_load(ws_station_t *station, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, uint32_t ru, uint32_t slot,
                     ws_reader_t record) {
    header_t header = {0};
    if ((record.left > 0 && !ws_reader_copy(&record, &header, sizeof header)) ||
        header.process_count > WS_MAX_HARQ_PROCESSES)
        return false;
    station->ru = ru;
    station->band_prbs = settings->bands[layout->rus[ru].band].prbs;
    station->delivered_bytes = header.delivered_bytes;
    station->ue_count = station->waiting_count = 0;
    station->process_count = header.process_count;
    for (size_t i = 0; i < header.ue_count; i++) {
        ws_ue_t *ue = load_ue(station, settings, slot, &record);
        if (!ue || !load_links(station, layout, ue, &record) ||
            !ws_reader_copy(&record, ue->history, station->history_bytes) ||
            ue->state.unsent_bytes > ws_ue_queued_bytes(ue))
            return false;
        station->wake_slots[i] = ws_ue_queued_bytes(ue) - ue->state.unsent_bytes;
    }
    bool ok = load_processes(station, settings, slot, &record) &&
              (record.left == 0 || settings->cqi_history > 0);
    station->agent_state.length = 0;
    ws_buffer_append(&station->agent_state, record.bytes, record.left);
    for (size_t i = 0; i < station->ue_count; i++)
        ok &= station->wake_slots[i] == 0;
    return ok;
}

void ws_ue_store(const ws_ue_t *ue, size_t score_bytes, ws_buffer_t *to) {
    ws_buffer_append(to, &ue->state, sizeof ue->state);
    ws_buffer_append(to, ue->scores, score_bytes);
    ws_buffer_append(to, ue->packets, ue->state.packet_count * sizeof *ue->packets);
}

void ws_station_store(ws_station_t *station, ws_buffer_t *to) {
    header_t header = {station->delivered_bytes, 0, (uint32_t)station->process_count};
    const size_t start = to->length;
    ws_buffer_extend(to, sizeof header);
    for (ws_ue_t *ue = station->ues; ue < station->ues + station->ue_count; ue++) {
        if (ue->is_leaving)
            continue;
        ue->kept_index = header.ue_count++;
        ws_ue_store(ue, station->score_bytes, to);
        ws_buffer_append(to, ue->links, station->link_count * sizeof *ue->links);
        ws_buffer_append(to, ue->history, station->history_bytes);
    }
    memcpy(to->bytes + start, &header, sizeof header);
    for (size_t i = 0; i < station->process_count; i++) {
        ws_ue_harq_state_t state = station->processes[i]->state;
        state.ue = station->ues[state.ue].kept_index;
        ws_buffer_append(to, &state, sizeof state);
        if (state.transmissions > 0)
            ws_buffer_append(to, station->processes[i]->sinr, state.prbs * sizeof(float));
    }
    ws_buffer_append(to, station->agent_state.bytes, station->agent_state.length);
}
