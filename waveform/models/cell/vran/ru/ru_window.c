#include "waveform/models/cell/vran/ru/ru_window.h"

#include "common/memory.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/traffic/packet_buffer.h"
#include "waveform/models/cell/traffic/quality.h"
#include "waveform/models/cell/traffic/sources.h"

#include <stdlib.h>

// Full buffers that used this share of their allowance count as limited by it, since the last
// slots' blocks may leave a little unused.
static const double HELD_SHARE = 0.95;

ws_vran_ru_t *ws_vran_ru_new(const ws_cell_settings_t *settings) {
    const size_t slots = settings->window_slots;
    ws_vran_ru_t *vran_ru = ws_alloc(1, sizeof *vran_ru);
    vran_ru->others_prbs = ws_alloc(WS_STAGES * slots, sizeof *vran_ru->others_prbs);
    vran_ru->first_notices = ws_alloc(slots, sizeof *vran_ru->first_notices);
    vran_ru->ue_indices = ws_alloc(settings->ues, sizeof *vran_ru->ue_indices);
    vran_ru->prbs = ws_alloc(WS_SLICES * slots, sizeof *vran_ru->prbs);
    return vran_ru;
}

void ws_vran_ru_destroy(ws_vran_ru_t *vran_ru) {
    if (!vran_ru)
        return;
    free(vran_ru->others_prbs);
    free(vran_ru->notices);
    free(vran_ru->next_notices);
    free(vran_ru->first_notices);
    free(vran_ru->ue_indices);
    free(vran_ru->prbs);
    ws_buffer_clear(&vran_ru->offers);
    free(vran_ru);
}

static bool load_orders(const ws_network_t *network, ws_reader_t *message) {
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const ws_ru_orders_t *orders = &vran_ru->orders;
    const size_t slots = network->settings.window_slots;
    if (!ws_reader_copy(message, &vran_ru->orders, sizeof *orders))
        return false;
    bool ok = true;
    uint32_t quota_prbs = 0;
    for (const ws_flow_orders_t *flow = orders->flows; flow < orders->flows + WS_SLICES; flow++) {
        ok &= flow->placement.vcu < WS_TIERS && flow->placement.vdu < WS_TIERS;
        quota_prbs += flow->quota_prbs;
    }
    for (size_t stage = 0; stage < WS_STAGES; stage++)
        if (orders->tight_stages >> stage & 1)
            ok &= ws_reader_copy(message, vran_ru->others_prbs + stage * slots,
                                 slots * sizeof(float));
    return ok && quota_prbs <= network->station->band_prbs;
}

static ws_packet_t packet_of(const ws_notice_t *notice) {
    return (ws_packet_t){notice->origin_tick, notice->bytes, notice->transport_ms};
}

static bool load_notices(const ws_network_t *network, ws_reader_t message) {
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const ws_station_t *station = network->station;
    const size_t count = message.left / sizeof(ws_notice_t);
    if (count >= vran_ru->notice_capacity) {
        vran_ru->notice_capacity = 2 * count + 1;
        vran_ru->notices = ws_resize(vran_ru->notices, 2 * count + 1, sizeof *vran_ru->notices);
        vran_ru->next_notices = ws_resize(vran_ru->next_notices, 2 * count + 1, sizeof(uint32_t));
    }
    ws_reader_copy(&message, vran_ru->notices + 1, count * sizeof(ws_notice_t));
    memset(vran_ru->first_notices, 0, network->settings.window_slots * sizeof(uint32_t));
    for (uint32_t i = 0; i < station->ue_count; i++)
        vran_ru->ue_indices[station->ues[i].state.id] = i;
    for (size_t i = count; i > 0; i--) {
        ws_notice_t *notice = &vran_ru->notices[i];
        const uint32_t id = notice->ue, slot = network->first_slot + notice->age;
        notice->ue = id < network->settings.ues ? vran_ru->ue_indices[id] : UINT32_MAX;
        if (notice->ue >= station->ue_count || station->ues[notice->ue].state.id != id ||
            station->ues[notice->ue].state.service == WS_SERVICE_FULL_BUFFER ||
            slot >= network->end_slot || notice->origin_tick / WS_TICKS_PER_SLOT > slot ||
            notice->fate >= WS_FATES || !ws_packet_makes_sense(packet_of(notice)))
            return false;
        vran_ru->next_notices[i] = vran_ru->first_notices[notice->age];
        vran_ru->first_notices[notice->age] = (uint32_t)i;
    }
    return message.left == 0;
}

bool ws_vran_ru_load(ws_network_t *network, ws_reader_t message) {
    const ws_cell_settings_t *settings = &network->settings;
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const uint32_t window = network->first_slot / settings->window_slots;
    vran_ru->ends_row = ws_window_ends_row(settings, window);
    vran_ru->row_first_slot =
        ws_window_start(settings, window - window % settings->windows_per_row);
    memset(&vran_ru->report, 0, sizeof vran_ru->report);
    memset(vran_ru->prbs, 0, (size_t)WS_SLICES * settings->window_slots * sizeof *vran_ru->prbs);
    vran_ru->offers.length = 0;
    return load_orders(network, &message) && load_notices(network, message);
}

void ws_vran_ru_receive(ws_network_t *network) {
    const ws_vran_ru_t *vran_ru = network->vran_ru;
    for (uint32_t i = vran_ru->first_notices[network->slot - network->first_slot]; i;
         i = vran_ru->next_notices[i]) {
        const ws_notice_t *notice = &vran_ru->notices[i];
        ws_ue_t *ue = &network->station->ues[notice->ue];
        if (network->is_measuring &&
            notice->origin_tick / WS_TICKS_PER_SLOT < network->settings.warmup_slots) {
            ws_recorder_add_to_total(&network->recorder, WS_OFFERED_BITS,
                                     8 * (uint64_t)notice->bytes);
            ws_quality_carry_over(network, ue, 1, notice->bytes);
        }
        if (notice->fate == WS_ARRIVED)
            ws_packet_buffer_push(network, ue, packet_of(notice));
        else if (notice->fate == WS_LOST)
            ws_packet_buffer_count_drop(network, ue, notice->bytes, WS_SLICE_TRANSPORT_DROPS);
        else
            ws_quality_count_stranded(network, ue, packet_of(notice));
    }
}

static void count_orders(const ws_ru_orders_t *orders, uint64_t slots, uint64_t *counts) {
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        const ws_placement_t placement = orders->flows[slice].placement;
        counts[ws_slice_counter(slice, WS_SLICE_QUOTA_PRBS)] +=
            slots * orders->flows[slice].quota_prbs;
        if (placement.vcu != WS_TIER_SITE)
            counts[ws_slice_counter(slice, WS_SLICE_VCU_SLOTS + placement.vcu)] += slots;
        if (placement.vdu != WS_TIER_SITE)
            counts[ws_slice_counter(slice, WS_SLICE_VDU_SLOTS + placement.vdu)] += slots;
    }
}

void ws_vran_ru_close(ws_network_t *network, ws_window_counts_t *counts) {
    const ws_cell_settings_t *settings = &network->settings;
    ws_vran_ru_t *vran_ru = network->vran_ru;
    const ws_station_t *station = network->station;
    const uint32_t end_slot = network->end_slot;
    const uint32_t horizon_slot = WS_MIN(end_slot + settings->window_slots, settings->slots);
    for (ws_ue_t *ue = station->ues; ue < station->ues + station->ue_count; ue++) {
        ws_flow_report_t *report = &vran_ru->report.flows[ws_slice_of(network, ue)];
        if (ue->state.service == WS_SERVICE_FULL_BUFFER)
            report->full_buffer_ues += ws_is_active(settings, ue->state.id, end_slot);
        else
            report->queued_bytes += ue->state.unsent_bytes;
        ws_quality_judge(network, ue);
        ws_traffic_offer(settings, network->key, &ue->state, horizon_slot, &vran_ru->offers);
    }
    vran_ru->report.is_stream_held =
        vran_ru->orders.stream_ready_slot > network->first_slot ||
        vran_ru->report.stream_bytes >= HELD_SHARE * vran_ru->orders.stream_bytes;
    const uint32_t warm_end = WS_MAX(network->first_slot, WS_MIN(settings->warmup_slots, end_slot));
    count_orders(&vran_ru->orders, warm_end - network->first_slot, counts->of[false]);
    count_orders(&vran_ru->orders, end_slot - warm_end, counts->of[true]);
}

uint32_t ws_vran_ru_store(const ws_network_t *network, ws_buffer_t *output) {
    const ws_vran_ru_t *vran_ru = network->vran_ru;
    const size_t start = output->length, slots = network->settings.window_slots;
    ws_buffer_append(output, &vran_ru->report, sizeof vran_ru->report);
    ws_buffer_append(output, vran_ru->prbs, WS_SLICES * slots * sizeof *vran_ru->prbs);
    ws_buffer_append(output, vran_ru->offers.bytes, vran_ru->offers.length);
    return (uint32_t)(output->length - start);
}
