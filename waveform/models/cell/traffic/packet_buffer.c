#include "waveform/models/cell/traffic/packet_buffer.h"

#include "common/memory.h"
#include "waveform/models/cell/traffic/quality.h"
#include "waveform/models/cell/traffic/sources.h"

void ws_packet_buffer_count_drop(ws_network_t *network, ws_ue_t *ue, uint32_t bytes,
                                 size_t slice_counter) {
    network->counts[WS_DROPPED_BITS] += 8 * (uint64_t)bytes;
    network->counts[WS_DROPPED_PACKETS + ue->state.service]++;
    if (network->vran_ru)
        ws_quality_count_drop(network, ue, slice_counter);
}

void ws_packet_buffer_push(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet) {
    ws_ue_state_t *state = &ue->state;
    if (state->packet_count == WS_MAX_QUEUED_PACKETS) {
        ws_packet_buffer_count_drop(network, ue, packet.bytes, WS_SLICE_RADIO_DROPS);
        return;
    }
    if (state->packet_count == 0) // its time in a transport network counts too
        state->busy_since_slot =
            WS_MAX(state->busy_since_slot,
                   WS_MIN(packet.origin_tick / WS_TICKS_PER_SLOT, network->slot) + 1);
    ws_ue_reserve_packets(ue, state->packet_count + 1U);
    ue->packets[state->packet_count++] = packet;
    state->unsent_bytes += packet.bytes;
    ws_station_mark_waiting(network->station, ue);
}

static void offer(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet) {
    ws_count_offer(&network->settings, network->counts, ue->state.service, packet.bytes);
    ws_packet_buffer_push(network, ue, packet);
}

void ws_packet_buffer_take_arrivals(ws_network_t *network, ws_ue_t *ue) {
    while (ue->state.next_arrival_tick < ws_end_of_slot_tick(network))
        offer(network, ue, ws_traffic_next(&network->settings, network->key, &ue->state));
}

void ws_packet_buffer_fill(ws_network_t *network, ws_ue_t *ue, uint32_t bytes) {
    offer(network, ue, (ws_packet_t){ws_end_of_slot_tick(network), bytes, 0});
}

static void remove_packets(const ws_network_t *network, ws_ue_t *ue, size_t first, size_t count) {
    ws_ue_state_t *state = &ue->state;
    if (count == 0)
        return;
    state->packet_count = (uint16_t)(state->packet_count - count);
    memmove(ue->packets + first, ue->packets + first + count,
            (state->packet_count - first) * sizeof *ue->packets);
    if (state->packet_count > 0)
        return;
    state->busy_slots += network->slot + 1 - state->busy_since_slot;
    state->busy_since_slot = network->slot + 1;
}

// As PDCP's discard timer does, it spares a packet of which a part has been sent.
void ws_packet_buffer_expire(ws_network_t *network, ws_ue_t *ue) {
    ws_ue_state_t *state = &ue->state;
    const uint32_t budget = network->settings.budget_ticks[state->service];
    const uint32_t now = ws_end_of_slot_tick(network);
    if (budget == 0 || now - ue->packets[0].origin_tick < budget)
        return;
    size_t first = state->packet_count;
    for (uint32_t left = state->unsent_bytes; first > 0 && ue->packets[first - 1].bytes <= left;)
        left -= ue->packets[--first].bytes;
    size_t end = first;
    for (; end < state->packet_count && now - ue->packets[end].origin_tick >= budget; end++) {
        state->unsent_bytes -= ue->packets[end].bytes;
        ws_packet_buffer_count_drop(network, ue, ue->packets[end].bytes, WS_SLICE_RADIO_DROPS);
    }
    remove_packets(network, ue, first, end - first);
}

static void count_arrival(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet) {
    const uint8_t service = ue->state.service;
    network->counts[WS_DELIVERED_PACKETS + service]++;
    if (network->vran_ru)
        ws_quality_count_arrival(network, ue, packet);
    if (service == WS_SERVICE_FULL_BUFFER)
        return;
    const uint32_t ticks = ws_end_of_slot_tick(network) - packet.origin_tick;
    const double delay_ms = ws_tick_ms(&network->settings) * ticks;
    network->counts[WS_TIMED_PACKETS]++;
    network->counts[WS_DELAY_TICKS] += ticks;
    ws_network_record(network, WS_DELAY_MS, delay_ms);
    ws_network_record(network, WS_DELAY_MS + service, delay_ms);
    if (service == WS_SERVICE_FTP)
        ws_network_record(network, WS_FILE_THROUGHPUT_MBPS, 8e-3 * packet.bytes / delay_ms);
}

void ws_packet_buffer_deliver(ws_network_t *network, ws_ue_t *ue, uint32_t bytes) {
    ws_ue_state_t *state = &ue->state;
    network->counts[WS_DELIVERED_BITS] += 8 * (uint64_t)bytes;
    network->station->delivered_bytes += bytes;
    state->delivered_bytes += bytes;
    state->head_bytes += bytes;
    if (network->vran_ru)
        ws_quality_count_bytes(network, ue, bytes);
    size_t count = 0;
    for (; count < state->packet_count && ue->packets[count].bytes <= state->head_bytes; count++) {
        state->head_bytes -= ue->packets[count].bytes;
        count_arrival(network, ue, ue->packets[count]);
    }
    remove_packets(network, ue, 0, count);
}
