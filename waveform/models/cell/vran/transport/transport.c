#include "waveform/models/cell/vran/transport/transport.h"

#include "common/memory.h"
#include "waveform/models/cell/state/station.h"
#include "waveform/models/cell/vran/transport/wait_list.h"

#include <stdlib.h>

// A packet under way. It is stored between exchanges.
typedef struct {
    double tick; // at which it comes to its next stage, or to its RU
    uint32_t ue, origin_tick, bytes;
    float work_left; // as a share, once that stage has begun on it; until then 0
    uint16_t ru, path_ru;
    uint16_t stages; // still ahead
    uint16_t vdu;
} in_transit_t;

_Static_assert(sizeof(in_transit_t) == 32, "no padding");

typedef struct {
    ws_offer_t offer;
    uint32_t ru;
} entry_t;

struct ws_transport {
    const ws_ran_t *ran;
    uint32_t first_tick, end_tick;
    ws_buffer_t packets, held;  // of parcel_t
    ws_buffer_t entries;        // of entry_t
    uint32_t *tick_counts;      // for each tick of the window
    ws_wait_list_t *wait_lists; // for each resource
    ws_wait_list_t spare_list;
    double *room;         // for each slot: of the resource that is being served
    ws_buffer_t *notices; // for each RU
    uint16_t *new_rus;    // for each UE, or WS_NO_RU
    ws_buffer_t followed; // the ids of those that have one
};

ws_transport_t *ws_transport_new(const ws_ran_t *ran) {
    const ws_cell_settings_t *settings = ran->settings;
    ws_transport_t *transport = ws_alloc(1, sizeof *transport);
    transport->ran = ran;
    transport->tick_counts =
        ws_alloc((size_t)settings->window_slots * WS_TICKS_PER_SLOT, sizeof(uint32_t));
    transport->wait_lists = ws_alloc(ran->resource_count, sizeof *transport->wait_lists);
    transport->room = ws_alloc(settings->window_slots, sizeof *transport->room);
    transport->notices = ws_alloc(settings->rus, sizeof *transport->notices);
    transport->new_rus = ws_alloc(settings->ues, sizeof *transport->new_rus);
    for (size_t ue = 0; ue < settings->ues; ue++)
        transport->new_rus[ue] = WS_NO_RU;
    return transport;
}

void ws_transport_destroy(ws_transport_t *transport) {
    if (!transport)
        return;
    for (size_t i = 0; i < transport->ran->resource_count; i++)
        ws_wait_list_clear(&transport->wait_lists[i]);
    for (size_t ru = 0; ru < transport->ran->settings->rus; ru++)
        ws_buffer_clear(&transport->notices[ru]);
    ws_wait_list_clear(&transport->spare_list);
    ws_buffer_clear(&transport->packets);
    ws_buffer_clear(&transport->held);
    ws_buffer_clear(&transport->entries);
    ws_buffer_clear(&transport->followed);
    free(transport->tick_counts);
    free(transport->wait_lists);
    free(transport->room);
    free(transport->notices);
    free(transport->new_rus);
    free(transport);
}

static in_transit_t *packets_of(const ws_transport_t *transport) {
    return (in_transit_t *)(void *)transport->packets.bytes;
}

static size_t packet_count(const ws_transport_t *transport) {
    return transport->packets.length / sizeof(in_transit_t);
}

static bool makes_sense(const ws_transport_t *transport, const in_transit_t *packet) {
    const ws_cell_settings_t *settings = transport->ran->settings;
    return packet->ue < settings->ues && packet->ru < settings->rus &&
           packet->path_ru < settings->rus && packet->stages < 1 << WS_STAGES &&
           packet->vdu < WS_TIERS && packet->bytes > 0 && packet->bytes <= WS_MAX_PACKET_BYTES &&
           packet->origin_tick < transport->first_tick && packet->tick <= UINT32_MAX &&
           packet->tick >= (packet->stages ? packet->origin_tick : transport->first_tick) &&
           packet->work_left >= 0 && packet->work_left <= 1;
}

bool ws_transport_load(ws_transport_t *transport, uint32_t first_slot, uint32_t end_slot,
                       ws_reader_t held) {
    transport->first_tick = first_slot * WS_TICKS_PER_SLOT;
    transport->end_tick = end_slot * WS_TICKS_PER_SLOT;
    uint32_t ue;
    for (ws_reader_t ues = ws_reader_of(&transport->followed);
         ws_reader_copy(&ues, &ue, sizeof ue);)
        transport->new_rus[ue] = WS_NO_RU;
    transport->followed.length = transport->entries.length = 0;
    transport->packets.length = transport->held.length = 0;
    ws_buffer_append(&transport->packets, held.bytes, held.left);
    bool ok = held.left % sizeof(in_transit_t) == 0;
    for (size_t i = 0; ok && i < packet_count(transport); i++)
        ok = makes_sense(transport, &packets_of(transport)[i]);
    return ok;
}

bool ws_transport_offer(ws_transport_t *transport, uint16_t ru, ws_reader_t offers) {
    const ws_cell_settings_t *settings = transport->ran->settings;
    for (entry_t entry = {.ru = ru}; ws_reader_copy(&offers, &entry.offer, sizeof entry.offer);) {
        const ws_offer_t *offer = &entry.offer;
        if (offer->ue >= settings->ues || offer->tick < transport->first_tick ||
            offer->tick >= transport->end_tick || offer->bytes == 0 ||
            offer->bytes > WS_MAX_PACKET_BYTES || offer->service >= WS_SERVICES ||
            !settings->has_service[offer->service])
            return false;
        ws_buffer_append(&transport->entries, &entry, sizeof entry);
    }
    return offers.left == 0;
}

void ws_transport_follow(ws_transport_t *transport, uint32_t ue, uint16_t ru) {
    transport->new_rus[ue] = ru;
    ws_buffer_append(&transport->followed, &ue, sizeof ue);
}

static uint16_t ru_of(const ws_transport_t *transport, uint32_t ue, uint32_t old_ru) {
    return transport->new_rus[ue] == WS_NO_RU ? (uint16_t)old_ru : transport->new_rus[ue];
}

// Turns the offers into packets under way. A counting sort by tick leaves the wait lists nearly
// sorted. While a vCU moves, its packets wait at the application.
static void admit_offers(ws_transport_t *transport, const ws_flow_state_t *flows,
                         ws_offered_t *offered, ws_window_counts_t *counts) {
    const ws_cell_settings_t *settings = transport->ran->settings;
    const entry_t *entries = (const void *)transport->entries.bytes;
    const size_t count = transport->entries.length / sizeof *entries;
    const size_t ticks = transport->end_tick - transport->first_tick;
    uint32_t *starts = memset(transport->tick_counts, 0, ticks * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[entries[i].offer.tick - transport->first_tick]++;
    for (uint32_t tick = 0, start = 0; tick < ticks; tick++) {
        start += starts[tick];
        starts[tick] = start - starts[tick];
    }
    in_transit_t *packets = ws_buffer_extend(&transport->packets, count * sizeof *packets);
    for (size_t i = 0; i < count; i++) {
        const ws_offer_t *offer = &entries[i].offer;
        const uint16_t ru = ru_of(transport, offer->ue, entries[i].ru);
        const size_t slice = settings->slice_of[offer->service],
                     flow = (size_t)ru * WS_SLICES + slice;
        const ws_placement_t placement = flows[flow].placement;
        packets[starts[offer->tick - transport->first_tick]++] = (in_transit_t){
            .tick = WS_MAX(offer->tick, (double)flows[flow].vcu_ready_slot * WS_TICKS_PER_SLOT),
            .ue = offer->ue,
            .origin_tick = offer->tick,
            .bytes = offer->bytes,
            .ru = ru,
            .path_ru = ru,
            .stages = ws_packet_stages(settings->vran.slices[slice].app, placement),
            .vdu = placement.vdu};
        offered[flow].bytes += offer->bytes;
        offered[flow].packets++;
        offered[flow].ip_packets += ws_ip_packets(offer->bytes);
        ws_count_offer(settings,
                       counts->of[offer->tick / WS_TICKS_PER_SLOT >= settings->warmup_slots],
                       offer->service, offer->bytes);
    }
}

static void notify(ws_transport_t *transport, const in_transit_t *packet, double tick,
                   ws_fate_t fate) {
    const double ms = (tick - packet->origin_tick) * ws_tick_ms(transport->ran->settings);
    const ws_notice_t notice = {
        packet->ue,
        packet->origin_tick,
        packet->bytes,
        (float)ms,
        (uint16_t)(((uint32_t)tick - transport->first_tick) / WS_TICKS_PER_SLOT),
        (uint16_t)fate};
    ws_buffer_append(&transport->notices[packet->ru], &notice, sizeof notice);
}

static void hold(ws_transport_t *transport, const in_transit_t *packet) {
    if (transport->end_tick == transport->ran->settings->slots * WS_TICKS_PER_SLOT)
        notify(transport, packet, transport->end_tick - 1, WS_STRANDED);
    else
        ws_buffer_append(&transport->held, packet, sizeof *packet);
}

static void send_on(ws_transport_t *transport, uint32_t index) {
    const in_transit_t *packet = &packets_of(transport)[index];
    if (packet->tick >= transport->end_tick)
        hold(transport, packet);
    else if (!packet->stages)
        notify(transport, packet, packet->tick, WS_ARRIVED);
    else
        ws_wait_list_add(
            &transport->wait_lists[transport->ran
                                       ->paths[packet->path_ru][__builtin_ctz(packet->stages)]],
            packet->tick, index);
}

// The fronthaul's delay comes after the scheduler, but adding it here gives the same sum.
static double fronthaul_ticks(const ws_ran_t *ran, const in_transit_t *packet) {
    double ticks = 0;
    for (unsigned stage = 2U * packet->vdu + 1; stage < WS_STAGES; stage += 2)
        ticks += ran->resources[ran->paths[packet->path_ru][stage]].delay_ticks;
    return ticks;
}

static double work_per_tick_at(const ws_transport_t *transport, double tick) {
    return transport->room[((uint32_t)tick - transport->first_tick) / WS_TICKS_PER_SLOT] /
           WS_TICKS_PER_SLOT;
}

static double end_of_slot(double tick) {
    const uint32_t slot = (uint32_t)tick / WS_TICKS_PER_SLOT;
    return (slot + 1) * WS_TICKS_PER_SLOT;
}

// Moves `tick` on until the work is done or the window ends, and returns what is left.
static double work_off(const ws_transport_t *transport, double *tick, double work) {
    while (work > 0 && *tick < transport->end_tick) {
        const double work_per_tick = work_per_tick_at(transport, *tick);
        const double slot_end_tick = end_of_slot(*tick);
        const double most = (slot_end_tick - *tick) * work_per_tick;
        if (work < most) {
            *tick = WS_MIN(*tick + work / work_per_tick, slot_end_tick);
            return 0;
        }
        work -= most;
        *tick = slot_end_tick;
    }
    return work;
}

// Serves the packets that wait at one resource. A packet is dropped once it has waited too long.
// That rule needs no forecast of the free capacity, so the end of a window changes nothing.
static ws_work_t serve(ws_transport_t *transport, size_t index, const ws_radio_signals_t *signals) {
    const ws_ran_t *ran = transport->ran;
    const ws_resource_t *resource = &ran->resources[index];
    const double buffer_ticks = ran->settings->vran.buffer_ms / ws_tick_ms(ran->settings);
    const double first_tick = transport->first_tick, end_tick = transport->end_tick;
    ws_wait_list_t *list = &transport->wait_lists[index];
    ws_work_t total = {0};
    if (list->count == 0)
        return total;
    ws_wait_list_sort(list, &transport->spare_list);
    ws_radio_signals_find_room(signals, index, transport->room);
    double tick = first_tick;
    for (size_t i = 0; i < list->count; i++) {
        in_transit_t *packet = &packets_of(transport)[list->entries[i].item];
        const double whole = ws_packet_work(resource, packet->bytes, ws_ip_packets(packet->bytes));
        const double last_tick = packet->tick + buffer_ticks;
        tick = WS_MAX(tick, packet->tick);
        while (whole > 0 && tick < end_tick && work_per_tick_at(transport, tick) == 0)
            tick = end_of_slot(tick);
        if (packet->work_left == 0 && tick > last_tick) {
            total.dropped += whole;
            notify(transport, packet, WS_MAX(last_tick, first_tick), WS_LOST);
            continue;
        }
        if (tick == end_tick) {
            hold(transport, packet);
            continue;
        }
        const double work = packet->work_left > 0 ? whole * packet->work_left : whole;
        const double left = work_off(transport, &tick, work);
        total.done += work - left;
        if (left > 0) {
            packet->work_left = (float)fmax(left / whole, 1e-9);
            hold(transport, packet);
            continue;
        }
        packet->work_left = 0;
        packet->stages &= (uint16_t)(packet->stages - 1);
        packet->tick =
            tick + resource->delay_ticks + (packet->stages ? 0 : fronthaul_ticks(ran, packet));
        send_on(transport, list->entries[i].item);
    }
    list->count = 0;
    return total;
}

void ws_transport_run(ws_transport_t *transport, const ws_flow_state_t *flows,
                      const ws_radio_signals_t *signals, ws_work_t *work, ws_offered_t *offered,
                      ws_window_counts_t *counts) {
    for (size_t ru = 0; ru < transport->ran->settings->rus; ru++)
        transport->notices[ru].length = 0;
    for (size_t i = 0; i < packet_count(transport); i++) {
        in_transit_t *packet = &packets_of(transport)[i];
        packet->ru = ru_of(transport, packet->ue, packet->ru);
    }
    admit_offers(transport, flows, offered, counts);
    for (uint32_t i = 0; i < packet_count(transport); i++)
        send_on(transport, i);
    for (size_t i = 0; i < transport->ran->resource_count; i++)
        work[i] = serve(transport, i, signals);
}

ws_reader_t ws_transport_notices(const ws_transport_t *transport, size_t ru) {
    return ws_reader_of(&transport->notices[ru]);
}

void ws_transport_store(const ws_transport_t *transport, ws_buffer_t *to) {
    ws_buffer_append(to, transport->held.bytes, transport->held.length);
}
