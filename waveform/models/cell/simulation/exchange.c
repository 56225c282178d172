#include "waveform/models/cell/simulation/exchange.h"

#include "common/memory.h"
#include "waveform/models/cell/state/shard_messages.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/traffic/sources.h"
#include "waveform/models/cell/vran/vran.h"

#include <stdlib.h>

// A UE on its way to an RU. An RU's arrivals are chained in the order of the RUs that they come
// from, so the order does not depend on the shards.
typedef struct {
    ws_reader_t bytes;
    size_t next; // 0 ends the chain, so the first item is unused
} arrival_t;

typedef struct {
    ws_reader_t record, departures, message; // of its output
    size_t first_arrival, last_arrival, arrival_bytes;
} entry_t;

typedef struct {
    entry_t *entries; // for each RU
    arrival_t *arrivals;
    size_t arrival_count;
    ws_vran_t *vran;
} routing_t;

// A UE that has just been dropped, laid out as ws_ue_store would write it.
typedef struct {
    ws_ue_state_t state;
    ws_score_t scores[WS_SCORE_PERIODS];
} new_ue_t;

static void add_arrival(routing_t *routing, uint32_t ru, ws_reader_t bytes) {
    const size_t index = routing->arrival_count++;
    routing->arrivals = ws_grow(routing->arrivals, index, sizeof *routing->arrivals);
    routing->arrivals[index].bytes = bytes;
    entry_t *entry = &routing->entries[ru];
    *(entry->last_arrival ? &routing->arrivals[entry->last_arrival].next : &entry->first_arrival) =
        index;
    entry->last_arrival = index;
    entry->arrival_bytes += bytes.left;
}

// With geometry the noise is that of the whole channel, as in TR 38.901's calibration.
static void record_drop(const ws_network_t *network, const ws_received_powers_t *received) {
    const ws_ru_t *ru = &network->layout->rus[received->wanted.ru];
    const ws_band_t *band = &network->settings.bands[ru->band];
    const double interference = ws_band_interference(band, received);
    const double wanted_db = ws_to_db(received->wanted.power);
    ws_network_record(network, WS_COUPLING_GAIN_DB,
                      wanted_db - network->layout->sites[ru->site].power_db);
    if (interference > 0)
        ws_network_record(network, WS_SIR_DB, wanted_db - ws_to_db(interference));
    if (network->settings.is_geometry)
        ws_network_record(network, WS_SINR_DB,
                          wanted_db -
                              ws_to_db(interference + band->channel_hz / band->occupied_hz));
}

uint16_t ws_network_drop(ws_network_t *network, uint32_t id, ws_ue_state_t *state) {
    const uint8_t attempt = ws_large_scale_find_attempt(network->large_scale, id);
    const ws_ue_traits_t traits =
        ws_ue_traits(&network->settings, network->layout, network->key, id, attempt);
    const ws_received_powers_t received =
        ws_large_scale_receive(network->large_scale, &traits, traits.start_m, WS_NO_RU);
    record_drop(network, &received);
    *state = (ws_ue_state_t){.id = id,
                             .salt = traits.salt,
                             .previous_ru = WS_NO_RU,
                             .attempt = attempt,
                             .motion = traits.motion,
                             .service = traits.service};
    return received.wanted.ru;
}

// Drops all UEs, and makes the first broadcast. Nothing is scheduled for the first slot. For the
// later ones there is no earlier window to go by, so an RU is taken to be busy if it has a
// full-buffer UE, and else idle.
static void drop_all(ws_network_t *network, const ws_exchange_t *exchange, new_ue_t *ues,
                     routing_t *routing, uint8_t *broadcast) {
    const ws_cell_settings_t *settings = &network->settings;
    const size_t row_bytes = ws_broadcast_row_bytes(settings);
    network->key = ws_draw_key(exchange->entry);
    network->recorder = ws_recorder_of(settings, &network->offsets, exchange->tally, 0);
    network->is_measuring = true;
    ws_large_scale_set_key(network->large_scale, network->key);
    memset(broadcast, 0, settings->rus * row_bytes);
    for (uint32_t id = 0; id < settings->ues; id++) {
        if (exchange->is_abandoned && *exchange->is_abandoned)
            return;
        ws_ue_state_t *state = &ues[id].state;
        const uint16_t ru = ws_network_drop(network, id, state);
        ws_traffic_plan_arrival(settings, network->key, state);
        if (routing->vran)
            ws_vran_admit(routing->vran, network->key, ru, state);
        add_arrival(
            routing, ru,
            (ws_reader_t){(const uint8_t *)&ues[id], sizeof *state + ws_score_bytes(settings)});
        const uint32_t prbs = settings->bands[network->layout->rus[ru].band].prbs;
        if (state->service == WS_SERVICE_FULL_BUFFER && ws_is_active(settings, id, 0))
            memset(broadcast + ru * row_bytes + 2, ws_load_code(prbs, prbs, 0), row_bytes - 2);
    }
}

static bool split_output(const ws_cell_settings_t *settings, ws_reader_t *output, entry_t *entry,
                         uint8_t *row) {
    ws_ru_output_t header;
    if (!ws_reader_copy(output, &header, sizeof header))
        return false;
    row[0] = (uint8_t)header.next_prbs;
    row[1] = (uint8_t)(header.next_prbs >> 8);
    return ws_reader_copy(output, row + 2, settings->window_slots - 1) &&
           ws_reader_split(output, header.record_bytes, &entry->record) &&
           ws_reader_split(output, header.departure_bytes, &entry->departures) &&
           ws_reader_split(output, header.vran_bytes, &entry->message);
}

static bool route_output(const ws_cell_settings_t *settings, uint32_t ru, routing_t *routing) {
    const entry_t *entry = &routing->entries[ru];
    if (routing->vran && !ws_vran_read_report(routing->vran, ru, entry->message))
        return false;
    for (ws_reader_t departures = entry->departures; departures.left > 0;) {
        ws_departure_t departure;
        ws_reader_t bytes;
        if (!ws_reader_copy(&departures, &departure, sizeof departure) ||
            departure.target_ru >= settings->rus ||
            !ws_reader_split(&departures, departure.bytes, &bytes) ||
            (routing->vran && !ws_vran_follow(routing->vran, bytes, (uint16_t)departure.target_ru)))
            return false;
        add_arrival(routing, departure.target_ru, bytes);
    }
    return true;
}

static bool read_outputs(const ws_network_t *network, const ws_exchange_t *exchange,
                         routing_t *routing, uint8_t *broadcast) {
    const ws_cell_settings_t *settings = &network->settings;
    uint32_t count = 0;
    for (size_t shard = 0; shard < exchange->output_count; shard++)
        for (ws_reader_t output = exchange->outputs[shard]; output.left > 0; count++) {
            if (count == settings->rus)
                return false;
            const uint32_t ru = network->shard_order[count];
            if (!split_output(settings, &output, &routing->entries[ru],
                              broadcast + ru * ws_broadcast_row_bytes(settings)))
                return false;
        }
    bool ok = count == settings->rus;
    for (uint32_t ru = 0; ok && ru < settings->rus; ru++)
        ok = route_output(settings, ru, routing);
    return ok;
}

static void write_inputs(const ws_network_t *network, const routing_t *routing,
                         ws_buffer_t *inputs) {
    for (uint32_t nth = 0; nth < network->settings.rus; nth++) {
        const uint32_t ru = network->shard_order[nth];
        const entry_t *entry = &routing->entries[ru];
        ws_buffer_t *input = &inputs[nth / network->settings.shard_rus];
        ws_ru_input_t header = {(uint32_t)entry->record.left, (uint32_t)entry->arrival_bytes, 0};
        const size_t start = input->length;
        ws_buffer_extend(input, sizeof header);
        ws_buffer_append(input, entry->record.bytes, entry->record.left);
        for (size_t i = entry->first_arrival; i; i = routing->arrivals[i].next)
            ws_buffer_append(input, routing->arrivals[i].bytes.bytes,
                             routing->arrivals[i].bytes.left);
        if (routing->vran)
            header.vran_bytes = ws_vran_write_orders(routing->vran, ru, input);
        memcpy(input->bytes + start, &header, sizeof header);
    }
}

bool ws_cell_exchange(void *prepared, const ws_exchange_t *exchange, ws_error_t *error) {
    ws_network_t *network = prepared;
    const ws_cell_settings_t *settings = &network->settings;
    if (!exchange->inputs)
        exchange->tally[network->offsets.of[WS_REPLICAS]].count++;
    if (settings->is_geometry || (!exchange->inputs && !network->vran))
        return true;
    if (network->vran && !ws_vran_open(network->vran, exchange))
        return ws_fail(error, "the state of the transport network is damaged");
    ws_buffer_t unsent = {0};
    uint8_t *broadcast = ws_buffer_extend(exchange->inputs ? exchange->broadcast : &unsent,
                                          settings->rus * ws_broadcast_row_bytes(settings));
    routing_t routing = {ws_alloc(settings->rus, sizeof(entry_t)), ws_alloc(1, sizeof(arrival_t)),
                         1, network->vran};
    new_ue_t *dropped = exchange->window == 0 ? ws_alloc(settings->ues, sizeof *dropped) : NULL;
    if (dropped)
        drop_all(network, exchange, dropped, &routing, broadcast);
    const bool ok = (dropped || read_outputs(network, exchange, &routing, broadcast) ||
                     ws_fail(error, "the state of a shard is damaged")) &&
                    (!network->vran || ws_vran_run(network->vran, exchange, error));
    if (ok && exchange->inputs)
        write_inputs(network, &routing, exchange->inputs);
    ws_buffer_clear(&unsent);
    free(dropped);
    free(routing.entries);
    free(routing.arrivals);
    return ok;
}
