#include "waveform/models/cell/vran/vran.h"

#include "common/memory.h"
#include "waveform/models/cell/settings/key_indices.h"
#include "waveform/models/cell/traffic/sources.h"
#include "waveform/models/cell/vran/control/adaptive.h"
#include "waveform/models/cell/vran/control/agent_controller.h"
#include "waveform/models/cell/vran/control/control.h"
#include "waveform/models/cell/vran/transport/radio_signals.h"
#include "waveform/models/cell/vran/transport/streams.h"

#include <stdlib.h>

struct ws_vran {
    ws_ran_t *ran;
    ws_cell_offsets_t offsets;
    ws_control_state_t control;
    ws_radio_signals_t *signals;
    ws_transport_t *transport;

    // Within an exchange.
    ws_ru_report_t *reports; // for each RU, like the next
    uint32_t *stream_bytes;
    uint16_t *prbs;         // for each flow and slot
    ws_work_t *signal_work; // for each resource, like the next two
    ws_work_t *work;
    double *room;
    ws_buffer_t first_offers;
};

ws_vran_t *ws_vran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                       const ws_cell_layout_t *layout, ws_error_t *error) {
    ws_ran_t *ran = ws_ran_new(params, settings, layout, error);
    if (!ran)
        return NULL;
    const size_t flows = ran->flow_count, resources = ran->resource_count;
    ws_vran_t *vran = ws_alloc(1, sizeof *vran);
    *vran = (ws_vran_t){.ran = ran,
                        .offsets = ws_cell_offsets(),
                        .control = {.ran = ran,
                                    .agent = ws_agent_of(params, CONTROLLER),
                                    .flows = ws_alloc(flows, sizeof(ws_flow_state_t)),
                                    .offered = ws_alloc(flows, sizeof(ws_offered_t)),
                                    .sums = ws_alloc(flows, sizeof(ws_flow_sums_t)),
                                    .meters = ws_alloc(resources, sizeof(ws_meter_t))},
                        .signals = ws_radio_signals_new(ran),
                        .transport = ws_transport_new(ran),
                        .reports = ws_alloc(settings->rus, sizeof(ws_ru_report_t)),
                        .stream_bytes = ws_alloc(settings->rus, sizeof(uint32_t)),
                        .prbs = ws_alloc(flows * settings->window_slots, sizeof(uint16_t)),
                        .signal_work = ws_alloc(resources, sizeof(ws_work_t)),
                        .work = ws_alloc(resources, sizeof(ws_work_t)),
                        .room = ws_alloc(resources, sizeof(double))};
    if (settings->vran.controller == WS_CONTROLLER_ADAPTIVE)
        ws_vran_set_controller(vran, ws_adaptive_control);
    if (settings->vran.controller == WS_CONTROLLER_AGENT)
        ws_vran_set_controller(vran, ws_agent_control);
    return vran;
}

void ws_vran_destroy(ws_vran_t *vran) {
    if (!vran)
        return;
    ws_radio_signals_destroy(vran->signals);
    ws_transport_destroy(vran->transport);
    ws_ran_destroy(vran->ran);
    ws_attachment_release(vran->control.agent.code);
    free(vran->control.flows);
    free(vran->control.offered);
    free(vran->control.sums);
    free(vran->control.meters);
    ws_buffer_clear(&vran->control.memory);
    free(vran->reports);
    free(vran->stream_bytes);
    free(vran->prbs);
    free(vran->signal_work);
    free(vran->work);
    free(vran->room);
    ws_buffer_clear(&vran->first_offers);
    free(vran);
}

void ws_vran_set_controller(ws_vran_t *vran, ws_controller_fn *controller) {
    vran->control.controller = controller;
}

// The network's state is these arrays, the length and the bytes of the controller's memory, and the
// packets under way.
enum { ARRAYS = 4 };

typedef struct {
    void *bytes;
    size_t length;
} array_t;

static array_t array_of(const ws_vran_t *vran, size_t index) {
    const ws_control_state_t *control = &vran->control;
    const size_t flows = vran->ran->flow_count;
    return (array_t[ARRAYS]){
        {control->flows, flows * sizeof *control->flows},
        {control->offered, flows * sizeof *control->offered},
        {control->sums, flows * sizeof *control->sums},
        {control->meters, vran->ran->resource_count * sizeof *control->meters}}[index];
}

static bool load_control(ws_vran_t *vran, ws_reader_t *state) {
    bool ok = true;
    for (size_t i = 0; i < ARRAYS; i++)
        ok &= ws_reader_copy(state, array_of(vran, i).bytes, array_of(vran, i).length);
    uint64_t length;
    ws_reader_t memory;
    if (!ok || !ws_reader_copy(state, &length, sizeof length) ||
        !ws_reader_split(state, length, &memory))
        return false;
    vran->control.memory.length = 0;
    ws_buffer_append(&vran->control.memory, memory.bytes, memory.left);
    return ws_control_makes_sense(&vran->control);
}

static void store(const ws_vran_t *vran, ws_buffer_t *state) {
    for (size_t i = 0; i < ARRAYS; i++)
        ws_buffer_append(state, array_of(vran, i).bytes, array_of(vran, i).length);
    const uint64_t length = vran->control.memory.length;
    ws_buffer_append(state, &length, sizeof length);
    ws_buffer_append(state, vran->control.memory.bytes, length);
    ws_transport_store(vran->transport, state);
}

bool ws_vran_open(ws_vran_t *vran, const ws_exchange_t *exchange) {
    const ws_cell_settings_t *settings = vran->ran->settings;
    ws_reader_t state = {0};
    if (exchange->window == 0) {
        ws_control_start(&vran->control);
        memset(vran->prbs, 0, vran->ran->flow_count * settings->window_slots * sizeof *vran->prbs);
    } else {
        state = ws_reader_of(exchange->network);
        if (!load_control(vran, &state))
            return false;
    }
    return ws_transport_load(vran->transport, ws_window_start(settings, exchange->window),
                             ws_window_start(settings, exchange->window + 1), state);
}

void ws_vran_admit(ws_vran_t *vran, ws_draw_key_t key, uint16_t ru, ws_ue_state_t *state) {
    const ws_cell_settings_t *settings = vran->ran->settings;
    vran->first_offers.length = 0;
    ws_traffic_offer(settings, key, state, ws_window_start(settings, 1), &vran->first_offers);
    ws_transport_offer(vran->transport, ru, ws_reader_of(&vran->first_offers));
}

bool ws_vran_read_report(ws_vran_t *vran, uint32_t ru, ws_reader_t message) {
    const size_t count = (size_t)WS_SLICES * vran->ran->settings->window_slots;
    return ws_reader_copy(&message, &vran->reports[ru], sizeof *vran->reports) &&
           ws_reader_copy(&message, vran->prbs + ru * count, count * sizeof *vran->prbs) &&
           ws_transport_offer(vran->transport, (uint16_t)ru, message);
}

bool ws_vran_follow(ws_vran_t *vran, ws_reader_t ue, uint16_t target_ru) {
    ws_ue_state_t state;
    if (!ws_reader_copy(&ue, &state, sizeof state) || state.id >= vran->ran->settings->ues)
        return false;
    ws_transport_follow(vran->transport, state.id, target_ru);
    return true;
}

static void close_window(ws_vran_t *vran, uint64_t window, ws_cell_t *tally) {
    const ws_ran_t *ran = vran->ran;
    const ws_recorder_t recorder = ws_recorder_of(ran->settings, &vran->offsets, tally, window);
    memcpy(vran->work, vran->signal_work, ran->resource_count * sizeof *vran->work);
    ws_streams_charge(ran, vran->control.flows, vran->reports, vran->work);
    ws_meters_close_window(ran, vran->control.meters, vran->work, window, &recorder);
    ws_control_measure(&vran->control, vran->reports, vran->prbs);
}

// The signals are taken to need as much as in the window before.
static void carry_user_data(ws_vran_t *vran, uint64_t window, ws_window_counts_t *counts) {
    const ws_ran_t *ran = vran->ran;
    const ws_cell_settings_t *settings = ran->settings;
    const uint32_t first_slot = ws_window_start(settings, window);
    const uint32_t end_slot = ws_window_start(settings, window + 1);
    ws_control_state_t *control = &vran->control;
    ws_transport_run(vran->transport, control->flows, vran->signals, vran->work, control->offered,
                     counts);
    for (size_t i = 0; i < ran->resource_count; i++) {
        control->meters[i].packets = vran->work[i];
        const double room_in_slot =
            ran->resources[i].capacity - vran->signal_work[i].done / settings->window_slots;
        vran->room[i] = fmax(room_in_slot * (end_slot - first_slot) - vran->work[i].done, 0);
    }
    if (settings->has_service[WS_SERVICE_FULL_BUFFER])
        ws_streams_allow(ran, control->flows, window > 0 ? vran->reports : NULL, vran->room,
                         vran->stream_bytes);
}

bool ws_vran_run(ws_vran_t *vran, const ws_exchange_t *exchange, ws_error_t *error) {
    const ws_cell_settings_t *settings = vran->ran->settings;
    const uint64_t window = exchange->window;
    ws_radio_signals_carry(vran->signals, vran->control.flows, vran->prbs, vran->signal_work);
    if (window > 0)
        close_window(vran, window - 1, exchange->tally);
    exchange->network->length = 0;
    uint64_t moves[WS_SLICES] = {0}, move_count = 0;
    if (!ws_control_act(&vran->control, exchange, vran->reports, moves, error))
        return false;
    if (!exchange->inputs)
        return true;
    ws_window_counts_t counts = {0};
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        counts.of[ws_window_start(settings, window) >= settings->warmup_slots]
                 [ws_slice_counter(slice, WS_SLICE_MOVES)] = moves[slice];
        move_count += moves[slice];
    }
    if (move_count > 0)
        ws_radio_signals_carry(vran->signals, vran->control.flows, vran->prbs, vran->signal_work);
    carry_user_data(vran, window, &counts);
    const ws_recorder_t recorder =
        ws_recorder_of(settings, &vran->offsets, exchange->tally, window);
    ws_recorder_add(&recorder, &counts);
    store(vran, exchange->network);
    return true;
}

uint32_t ws_vran_write_orders(const ws_vran_t *vran, uint32_t ru, ws_buffer_t *input) {
    const ws_flow_state_t *flows = vran->control.flows;
    const size_t start = input->length;
    const ws_flow_state_t *own = flows + (size_t)ru * WS_SLICES;
    ws_ru_orders_t orders = {
        .stream_bytes = vran->stream_bytes[ru],
        .stream_ready_slot =
            own[vran->ran->settings->slice_of[WS_SERVICE_FULL_BUFFER]].vcu_ready_slot};
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        const ws_flow_state_t *flow = &own[slice];
        orders.flows[slice] =
            (ws_flow_orders_t){flow->vdu_ready_slot, flow->quota_prbs, flow->placement};
    }
    ws_radio_signals_find_tight(vran->signals, flows, ru, &orders);
    ws_buffer_append(input, &orders, sizeof orders);
    ws_radio_signals_write_others(vran->signals, flows, vran->prbs, ru,
                                  (ws_stages_t)orders.tight_stages, input);
    const ws_reader_t notices = ws_transport_notices(vran->transport, ru);
    ws_buffer_append(input, notices.bytes, notices.left);
    return (uint32_t)(input->length - start);
}
