#include "waveform/models/cell/traffic/quality.h"

#include "common/memory.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/vran/ru/ru_window.h"

static const ws_slice_t *slice_of(const ws_network_t *network, const ws_ue_t *ue) {
    return &network->settings.vran.slices[ws_slice_of(network, ue)];
}

static size_t counter_of(const ws_network_t *network, const ws_ue_t *ue, size_t slice_counter) {
    return ws_slice_counter(ws_slice_of(network, ue), slice_counter);
}

static double age_ms(const ws_network_t *network, ws_packet_t packet) {
    return ws_tick_ms(&network->settings) * (ws_end_of_slot_tick(network) - packet.origin_tick);
}

// A file is also allowed the time that it takes to send at the target rate.
static bool is_late(const ws_network_t *network, const ws_ue_t *ue, ws_packet_t packet) {
    const ws_slice_t *slice = slice_of(network, ue);
    const double sending_ms =
        ue->state.service == WS_SERVICE_FTP ? 8e-3 * packet.bytes / slice->target_mbps : 0;
    return age_ms(network, packet) > slice->target_ms + sending_ms;
}

static void score_packet(ws_network_t *network, ws_ue_t *ue, bool is_missed) {
    ws_flow_report_t *report = &network->vran_ru->report.flows[ws_slice_of(network, ue)];
    report->ended_packets++;
    report->missed_packets += is_missed;
    for (ws_score_t *score = ue->scores; score < ue->scores + WS_SCORE_PERIODS; score++) {
        score->ended_packets++;
        score->missed_packets += is_missed;
    }
}

void ws_quality_count_bytes(ws_network_t *network, ws_ue_t *ue, uint32_t delivered_bytes) {
    network->counts[counter_of(network, ue, WS_SLICE_DELIVERED_BITS)] +=
        8 * (uint64_t)delivered_bytes;
    network->vran_ru->report.flows[ws_slice_of(network, ue)].delivered_bytes += delivered_bytes;
    for (size_t period = 0;
         ue->state.service == WS_SERVICE_FULL_BUFFER && period < WS_SCORE_PERIODS; period++)
        ue->scores[period].delivered_bytes += delivered_bytes;
}

void ws_quality_count_arrival(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet) {
    const size_t slice = ws_slice_of(network, ue);
    uint64_t *counts = network->counts + ws_slice_counter(slice, 0);
    counts[WS_SLICE_DELIVERED_PACKETS]++;
    if (ue->state.service == WS_SERVICE_FULL_BUFFER)
        return;
    const bool is_missed = is_late(network, ue, packet);
    counts[is_missed ? WS_SLICE_LATE_PACKETS : WS_SLICE_ON_TIME_PACKETS]++;
    score_packet(network, ue, is_missed);
    const double delay_ms = age_ms(network, packet);
    const double parts_ms[WS_DELAY_PARTS] = {delay_ms, packet.transport_ms,
                                             delay_ms - packet.transport_ms};
    for (size_t part = 0; part < WS_DELAY_PARTS; part++) {
        ws_network_record(network, WS_SLICE_DELAY_MS + slice * WS_DELAY_PARTS + part,
                          parts_ms[part]);
        ws_histogram_record(&ws_row_delay_field, network->recorder.row + ws_row_delay(slice, part),
                            parts_ms[part]);
    }
}

void ws_quality_count_drop(ws_network_t *network, ws_ue_t *ue, size_t slice_counter) {
    network->counts[counter_of(network, ue, slice_counter)]++;
    score_packet(network, ue, true);
}

void ws_quality_carry_over(ws_network_t *network, const ws_ue_t *ue, uint32_t packets,
                           uint32_t bytes) {
    ws_recorder_add_to_total(&network->recorder, counter_of(network, ue, WS_SLICE_OFFERED_PACKETS),
                             packets);
    ws_recorder_add_to_total(&network->recorder, counter_of(network, ue, WS_SLICE_OFFERED_BITS),
                             8 * (uint64_t)bytes);
}

void ws_quality_end_warmup(ws_network_t *network, ws_ue_t *ue) {
    ws_quality_carry_over(network, ue, ue->state.packet_count, ws_ue_queued_bytes(ue));
    ue->scores[WS_SINCE_WARMUP] = (ws_score_t){.delivered_bytes = 0};
}

void ws_quality_count_stranded(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet) {
    network->counts[WS_QUEUED_BITS] += 8 * (uint64_t)packet.bytes;
    network->counts[counter_of(network, ue, WS_SLICE_QUEUED_PACKETS)]++;
    if (is_late(network, ue, packet))
        score_packet(network, ue, true);
}

typedef struct {
    bool is_judged, is_satisfied;
} verdict_t;

// A full-buffer UE is judged only if it was active for half of the period or for its delay target,
// since nothing can arrive in its first slots.
static verdict_t verdict_on_stream(const ws_network_t *network, const ws_ue_t *ue, ws_score_t score,
                                   uint32_t first_slot) {
    const ws_cell_settings_t *settings = &network->settings;
    const uint32_t slots = ws_active_slots(settings, ue->state.id, first_slot, network->end_slot);
    const ws_slice_t *slice = slice_of(network, ue);
    const double active_s = slots * settings->slot_s;
    return (verdict_t){2 * slots >= network->end_slot - first_slot ||
                           1000 * active_s >= slice->target_ms,
                       8e-6 * (double)score.delivered_bytes >= slice->target_mbps * active_s};
}

// Packets that are still queued count if they are late already.
static verdict_t verdict_on_packets(const ws_network_t *network, const ws_ue_t *ue,
                                    ws_score_t score) {
    double ended = score.ended_packets;
    const double on_time = ended - score.missed_packets;
    for (size_t i = 0; i < ue->state.packet_count; i++)
        ended += is_late(network, ue, ue->packets[i]);
    return (verdict_t){ended > 0, on_time >= slice_of(network, ue)->reliability * ended - 1e-9};
}

static verdict_t verdict_on(const ws_network_t *network, const ws_ue_t *ue, size_t period,
                            uint32_t first_slot) {
    verdict_t verdict = ue->state.service == WS_SERVICE_FULL_BUFFER
                            ? verdict_on_stream(network, ue, ue->scores[period], first_slot)
                            : verdict_on_packets(network, ue, ue->scores[period]);
    verdict.is_satisfied &= verdict.is_judged;
    return verdict;
}

void ws_quality_judge(ws_network_t *network, ws_ue_t *ue) {
    const ws_cell_settings_t *settings = &network->settings;
    const ws_vran_ru_t *vran_ru = network->vran_ru;
    const size_t judged = counter_of(network, ue, WS_SLICE_JUDGED_UES);
    const size_t satisfied = counter_of(network, ue, WS_SLICE_SATISFIED_UES);
    if (!vran_ru->ends_row)
        return;
    verdict_t verdict = verdict_on(network, ue, WS_IN_ROW, vran_ru->row_first_slot);
    network->recorder.row[ws_row_counter(judged)].count += verdict.is_judged;
    network->recorder.row[ws_row_counter(satisfied)].count += verdict.is_satisfied;
    ue->scores[WS_IN_ROW] = (ws_score_t){.delivered_bytes = 0};
    if (network->end_slot < settings->slots)
        return;
    verdict = verdict_on(network, ue, WS_SINCE_WARMUP, settings->warmup_slots);
    ws_recorder_add_to_total(&network->recorder, judged, verdict.is_judged);
    ws_recorder_add_to_total(&network->recorder, satisfied, verdict.is_satisfied);
    network->counts[counter_of(network, ue, WS_SLICE_QUEUED_PACKETS)] += ue->state.packet_count;
}
