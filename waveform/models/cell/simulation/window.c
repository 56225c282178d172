#include "waveform/models/cell/simulation/window.h"

#include "common/memory.h"
#include "waveform/models/cell/agents/predictor.h"
#include "waveform/models/cell/mac/scheduler.h"
#include "waveform/models/cell/mac/transmit.h"
#include "waveform/models/cell/mobility/mobility.h"
#include "waveform/models/cell/radio/idle_reports.h"
#include "waveform/models/cell/radio/reception.h"
#include "waveform/models/cell/simulation/exchange.h"
#include "waveform/models/cell/state/shard_messages.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/traffic/packet_buffer.h"
#include "waveform/models/cell/traffic/quality.h"
#include "waveform/models/cell/vran/ru/ru_window.h"

enum { SLOTS_BETWEEN_CHECKS = 16, UES_BETWEEN_CHECKS = 256 }; // for an abandoned block

typedef struct {
    const ws_block_t *block;
    ws_window_counts_t counts;
    ws_error_t *error;
    bool has_failed; // in the predictor
} window_t;

static void make_tables(ws_network_t *network) {
    const ws_cell_settings_t *settings = &network->settings;
    network->abstraction = ws_abstraction_new(settings->mcs_table, settings->data_res);
    network->kernels = ws_prb_kernels();
    network->wake_kernels = ws_wake_kernels();
    size_t prbs = 0;
    for (size_t band = 0; band < WS_BANDS; band++)
        prbs = WS_MAX(prbs, settings->bands[band].prbs);
    for (ws_fading_kind_t kind = WS_NLOS_FADING; kind <= WS_LOS_FADING; kind++)
        network->fadings[kind] =
            ws_fading_table_new(settings->has_fading ? kind : WS_NO_FADING,
                                settings->delay_spread_s, 12 * settings->scs_hz, prbs);
    network->station = ws_station_new(settings);
    if (ws_has_vran(settings))
        network->vran_ru = ws_vran_ru_new(settings);
    network->signals = ws_alloc(2 * (size_t)network->station->link_count, sizeof *network->signals);
    network->lumped_loads = ws_alloc(settings->window_slots, sizeof *network->lumped_loads);
    network->summed_loads = ws_alloc(settings->window_slots, sizeof *network->summed_loads);
    for (size_t motion = 0; motion < WS_MOTIONS; motion++)
        network->link_update_periods[motion] = ws_mobility_link_update_period(settings, motion);
}

static void go_to_slot(ws_network_t *network, window_t *window, uint32_t slot) {
    network->slot = slot;
    network->is_measuring = slot >= network->settings.warmup_slots;
    network->counts = window->counts.of[network->is_measuring];
}

static uint32_t wake_slot(const ws_ue_t *ue) {
    return WS_MIN(WS_MIN(ue->next_report_slot, ue->next_measurement_slot),
                  ue->state.next_arrival_tick / WS_TICKS_PER_SLOT);
}

// Returns the next slot of a periodic event. The UEs' ids stagger their events over the period.
static uint32_t next_turn(uint32_t slot, uint32_t id, uint32_t period) {
    return slot + period - 1 - (slot + id) % period;
}

// `kept` is NULL if the RU's record is in the input.
static bool load(ws_network_t *network, uint32_t ru, ws_reader_t *input, ws_reader_t *kept) {
    const ws_cell_settings_t *settings = &network->settings;
    ws_station_t *station = network->station;
    ws_ru_input_t header;
    ws_reader_t record, arrivals, message;
    uint32_t kept_bytes = 0;
    if (!ws_reader_copy(input, &header, sizeof header) ||
        !ws_reader_split(input, header.record_bytes, &record) ||
        !ws_reader_split(input, header.arrival_bytes, &arrivals) ||
        !ws_reader_split(input, header.vran_bytes, &message) ||
        (kept && (!ws_reader_copy(kept, &kept_bytes, sizeof kept_bytes) ||
                  !ws_reader_split(kept, kept_bytes, &record))) ||
        !ws_station_load(station, settings, network->layout, ru, network->slot, record))
        return false;
    ws_reception_prepare(network);
    while (arrivals.left > 0) {
        ws_ue_t *ue = ws_station_admit(station, settings, network->slot, &arrivals);
        if (!ue)
            return false;
        ws_mobility_attach(network, ue);
        if (settings->scores_cqi)
            ws_predictor_attach(network, ue);
    }
    for (size_t i = 0; i < station->ue_count; i++) {
        ws_ue_t *ue = &station->ues[i];
        ue->next_report_slot = next_turn(network->slot, ue->state.id, settings->cqi_period_slots);
        ue->next_measurement_slot =
            next_turn(network->slot, ue->state.id, settings->measurement_slots);
        station->wake_slots[i] = wake_slot(ue);
    }
    return !network->vran_ru || ws_vran_ru_load(network, message);
}

// What is buffered at the end of the warm-up counts as offered, so that the bits still add up. The
// time series has counted it already.
static void end_warmup(ws_network_t *network) {
    ws_station_t *station = network->station;
    station->delivered_bytes = 0;
    for (ws_ue_t *ue = station->ues; ue < station->ues + station->ue_count; ue++) {
        ws_recorder_add_to_total(&network->recorder, WS_OFFERED_BITS,
                                 8 * (uint64_t)ws_ue_queued_bytes(ue));
        if (network->vran_ru)
            ws_quality_end_warmup(network, ue);
        ue->state.delivered_bytes = ue->state.busy_slots = 0;
        ue->state.busy_since_slot = network->slot;
    }
}

static void report(ws_network_t *network, ws_ue_t *ue) {
    const uint32_t idle_reports = ws_idle_reports(network, ue);
    ue->next_report_slot += WS_MAX(idle_reports, 1) * network->settings.cqi_period_slots;
    if (idle_reports > 0)
        return;
    ws_reception_report_cqi(network, ue);
    if (network->settings.scores_cqi)
        ws_predictor_note(network, ue);
}

static void wake(ws_network_t *network, size_t index) {
    ws_ue_t *ue = &network->station->ues[index];
    if (ue->next_measurement_slot == network->slot) {
        ws_mobility_measure(network, ue);
        ue->next_measurement_slot += network->settings.measurement_slots;
    }
    if (ue->next_report_slot == network->slot)
        report(network, ue);
    ws_packet_buffer_take_arrivals(network, ue);
    network->station->wake_slots[index] = wake_slot(ue);
}

static void wake_all(ws_network_t *network) {
    const ws_station_t *station = network->station;
    for (size_t first = 0; first < station->ue_count; first += WS_WAKE_BATCH) {
        const size_t count = WS_MIN(station->ue_count - first, (size_t)WS_WAKE_BATCH);
        for (uint64_t due =
                 network->wake_kernels->due(station->wake_slots + first, count, network->slot);
             due != 0; due &= due - 1)
            wake(network, first + (size_t)__builtin_ctzll(due));
    }
}

// Returns the PRBs of the next slot.
static uint32_t run_slot(ws_network_t *network, window_t *window) {
    ws_station_t *station = network->station;
    const bool is_windows_last = network->slot + 1 == network->end_slot;
    if (network->slot == network->settings.warmup_slots)
        end_warmup(network);
    ws_mac_transmit(network);
    if (network->vran_ru)
        ws_idle_reports_look_ahead(network);
    wake_all(network);
    window->has_failed = !ws_predictor_run(network, window->block, window->error);
    if (network->vran_ru)
        ws_vran_ru_receive(network);
    if (network->slot + 1 == network->settings.slots)
        return 0;
    for (size_t i = 0; is_windows_last && i < station->ue_count; i++)
        if (station->ues[i].reported_ru != WS_NO_RU)
            ws_mobility_hand_over(network, &station->ues[i]);
    return ws_schedule(network);
}

// A UE's throughput is over the time in which it had something to receive.
static void end_replica(ws_network_t *network) {
    const ws_cell_settings_t *settings = &network->settings;
    const ws_station_t *station = network->station;
    const uint32_t slots = settings->slots - settings->warmup_slots;
    const double mbps_per_byte = 8e-6 / settings->slot_s;
    ws_network_record(network, WS_CELL_THROUGHPUT_MBPS,
                      mbps_per_byte * (double)station->delivered_bytes / slots);
    for (const ws_ue_t *ue = station->ues; ue < station->ues + station->ue_count; ue++) {
        const ws_ue_state_t *state = &ue->state;
        network->counts[WS_QUEUED_BITS] += 8 * (uint64_t)ws_ue_queued_bytes(ue);
        const uint32_t busy_slots =
            state->service == WS_SERVICE_FULL_BUFFER
                ? ws_active_slots(settings, state->id, settings->warmup_slots, settings->slots)
                : state->busy_slots +
                      (state->packet_count > 0 ? settings->slots - state->busy_since_slot : 0);
        if (busy_slots > 0)
            ws_network_record(network, WS_UE_THROUGHPUT_MBPS,
                              mbps_per_byte * (double)state->delivered_bytes / busy_slots);
    }
}

static void store_departures(const ws_station_t *station, ws_buffer_t *output) {
    for (const ws_ue_t *ue = station->ues; ue < station->ues + station->ue_count; ue++) {
        if (!ue->is_leaving)
            continue;
        const size_t bytes =
            sizeof ue->state + station->score_bytes + ue->state.packet_count * sizeof *ue->packets;
        ws_buffer_append(output, &(ws_departure_t){ue->reported_ru, (uint32_t)bytes},
                         sizeof(ws_departure_t));
        ws_ue_store(ue, station->score_bytes, output);
    }
}

static void keep_station(ws_station_t *station, ws_buffer_t *kept) {
    const size_t start = kept->length;
    ws_buffer_extend(kept, sizeof(uint32_t));
    ws_station_store(station, kept);
    const uint32_t bytes = (uint32_t)(kept->length - start - sizeof bytes);
    memcpy(kept->bytes + start, &bytes, sizeof bytes);
}

static void run_station(ws_network_t *network, window_t *window) {
    ws_buffer_t *output = window->block->output;
    ws_ru_output_t header = {0};
    const size_t start = output->length, code_count = network->settings.window_slots - 1;
    uint8_t *codes =
        (uint8_t *)ws_buffer_extend(output, sizeof header + code_count) + sizeof header;
    memset(codes, 0, code_count);
    for (uint32_t slot = network->first_slot; slot < network->end_slot; slot++) {
        if (slot % SLOTS_BETWEEN_CHECKS == 0 && ws_block_is_abandoned(window->block))
            return;
        go_to_slot(network, window, slot);
        header.next_prbs = run_slot(network, window);
        if (window->has_failed)
            return;
        if (slot + 1 < network->end_slot)
            *codes++ = ws_load_code(header.next_prbs, network->station->band_prbs, slot);
    }
    if (network->vran_ru)
        ws_vran_ru_close(network, &window->counts);
    const size_t record_start = output->length;
    if (network->end_slot == network->settings.slots)
        end_replica(network);
    else if (window->block->next_kept)
        keep_station(network->station, window->block->next_kept);
    else
        ws_station_store(network->station, output);
    header.record_bytes = (uint32_t)(output->length - record_start);
    store_departures(network->station, output);
    header.departure_bytes = (uint32_t)(output->length - record_start) - header.record_bytes;
    if (network->vran_ru)
        header.vran_bytes = ws_vran_ru_store(network, output);
    memcpy(output->bytes + start, &header, sizeof header);
}

// With fidelity = geometry no UE belongs to an RU, so a shard takes ues_per_ru of the ids for each
// of its RUs.
static void run_geometry(ws_network_t *network, const ws_block_t *block, uint32_t first_ru,
                         uint32_t end_ru) {
    const uint32_t ues_per_ru = network->settings.ues / network->settings.rus;
    network->is_measuring = true;
    for (uint32_t id = first_ru * ues_per_ru; id < end_ru * ues_per_ru; id++) {
        if (id % UES_BETWEEN_CHECKS == 0 && ws_block_is_abandoned(block))
            return;
        ws_ue_state_t unused;
        ws_network_drop(network, id, &unused);
    }
}

bool ws_cell_run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    ws_network_t *network = prepared;
    const ws_cell_settings_t *settings = &network->settings;
    if (block->shard >= settings->shards || block->window >= settings->windows)
        return ws_fail(error, "there is no such block");
    const uint32_t first_ru = block->shard * settings->shard_rus;
    const uint32_t end_ru = WS_MIN(first_ru + settings->shard_rus, settings->rus);
    network->key = ws_draw_key(block->entry);
    network->recorder = ws_recorder_of(settings, &network->offsets, block->tally, block->window);
    ws_large_scale_set_key(network->large_scale, network->key);
    if (settings->is_geometry) {
        run_geometry(network, block, first_ru, end_ru);
        return true;
    }
    if (block->broadcast.left != settings->rus * ws_broadcast_row_bytes(settings))
        return ws_fail(error, "the summary of the RUs is damaged");
    if (!network->station)
        make_tables(network);
    network->broadcast = block->broadcast.bytes;
    network->first_slot = ws_window_start(settings, block->window);
    network->end_slot = ws_window_start(settings, block->window + 1);
    window_t window = {.block = block, .error = error};
    ws_reader_t input = block->input, kept = block->kept;
    bool ok = true;
    for (uint32_t nth = first_ru; ok && nth < end_ru && !ws_block_is_abandoned(block); nth++) {
        const uint32_t ru = network->shard_order[nth];
        go_to_slot(network, &window, network->first_slot);
        ok = load(network, ru, &input, block->kept.left > 0 ? &kept : NULL) ||
             ws_fail(error, "the state of RU %u is damaged", ru);
        if (ok)
            run_station(network, &window);
        ok = ok && !window.has_failed;
    }
    ws_recorder_add(&network->recorder, &window.counts);
    network->counts = NULL;
    return ok;
}
