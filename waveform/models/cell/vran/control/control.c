#include "waveform/models/cell/vran/control/control.h"

#include "common/memory.h"

#include <stdlib.h>

// The running sum of the shares is rounded, so the quotas never add up to more than the band. Any
// share above 0 gets a PRB, which the largest quota gives up if none is free.
static void set_quotas(ws_flow_state_t flows[WS_SLICES], uint32_t band_prbs) {
    double edge = 0;
    uint32_t given = 0;
    for (ws_flow_state_t *flow = flows; flow < flows + WS_SLICES; flow++) {
        edge += flow->share;
        flow->quota_prbs = (uint16_t)(fmin(round(edge * band_prbs), band_prbs) - given);
        given += flow->quota_prbs;
    }
    for (ws_flow_state_t *flow = flows; flow < flows + WS_SLICES; flow++) {
        ws_flow_state_t *largest = flows;
        for (ws_flow_state_t *other = flows; other < flows + WS_SLICES; other++)
            largest = other->quota_prbs > largest->quota_prbs ? other : largest;
        if (flow->share == 0 || flow->quota_prbs > 0 ||
            (given == band_prbs && largest->quota_prbs < 2))
            continue;
        flow->quota_prbs = 1;
        if (given < band_prbs)
            given++;
        else
            largest->quota_prbs--;
    }
}

static void start_period(ws_control_state_t *control) {
    const ws_ran_t *ran = control->ran;
    for (size_t ru = 0; ru < ran->settings->rus; ru++)
        set_quotas(control->flows + ru * WS_SLICES, ws_ran_band_prbs(ran, ru));
    memset(control->offered, 0, ran->flow_count * sizeof *control->offered);
    memset(control->sums, 0, ran->flow_count * sizeof *control->sums);
    for (size_t i = 0; i < ran->resource_count; i++)
        control->meters[i].since_control = (ws_work_t){0};
}

void ws_control_start(ws_control_state_t *control) {
    const ws_ran_t *ran = control->ran;
    for (size_t flow = 0; flow < ran->flow_count; flow++)
        control->flows[flow] = (ws_flow_state_t){.share = ws_ran_slice(ran, flow)->share,
                                                 .placement = ws_ran_slice(ran, flow)->placement};
    memset(control->meters, 0, ran->resource_count * sizeof *control->meters);
    control->memory.length = 0;
    start_period(control);
}

bool ws_control_makes_sense(const ws_control_state_t *control) {
    bool ok = ws_meters_make_sense(control->meters, control->ran->resource_count);
    for (const ws_flow_state_t *flow = control->flows;
         flow < control->flows + control->ran->flow_count; flow++)
        ok &= flow->share >= 0 && flow->share <= 2 && flow->placement.vcu < WS_TIERS &&
              flow->placement.vdu < WS_TIERS && flow->vcu_ready_slot <= 2 * WS_CELL_MAX_SLOTS;
    return ok;
}

void ws_control_measure(ws_control_state_t *control, const ws_ru_report_t *reports,
                        const uint16_t *prbs) {
    const ws_cell_settings_t *settings = control->ran->settings;
    for (size_t flow = 0; control->controller && flow < control->ran->flow_count; flow++) {
        const ws_ru_report_t *ru = &reports[flow / WS_SLICES];
        const ws_flow_report_t *report = &ru->flows[flow % WS_SLICES];
        ws_flow_sums_t *sums = &control->sums[flow];
        uint32_t used = 0, squared = 0;
        for (size_t slot = 0; slot < settings->window_slots; slot++, prbs++) {
            used += *prbs;
            squared += (uint32_t)*prbs * *prbs;
        }
        sums->used_prbs += used;
        sums->used_prbs_squared += squared;
        if (flow % WS_SLICES == settings->slice_of[WS_SERVICE_FULL_BUFFER])
            sums->stream_bytes += ru->stream_bytes;
        sums->delivered_bytes += report->delivered_bytes;
        sums->wanted_prbs += report->wanted_prbs;
        sums->ended_packets += report->ended_packets;
        sums->missed_packets += report->missed_packets;
    }
}

static ws_flow_view_t *view_flows(const ws_control_state_t *control, const ws_ru_report_t *reports,
                                  double slots) {
    ws_flow_view_t *views = ws_alloc(control->ran->flow_count, sizeof *views);
    for (size_t flow = 0; flow < control->ran->flow_count; flow++) {
        const ws_offered_t *offered = &control->offered[flow];
        const ws_flow_sums_t *sums = &control->sums[flow];
        const ws_flow_report_t *report = &reports[flow / WS_SLICES].flows[flow % WS_SLICES];
        views[flow] = (ws_flow_view_t){
            .offered_bytes = ((double)offered->bytes + (double)sums->stream_bytes) / slots,
            .offered_packets = (double)offered->packets / slots,
            .offered_ip_packets = (double)offered->ip_packets / slots,
            .stream_bytes = (double)sums->stream_bytes / slots,
            .delivered_bytes = (double)sums->delivered_bytes / slots,
            .used_prbs = (double)sums->used_prbs / slots,
            .used_prbs_squared = (double)sums->used_prbs_squared / slots,
            .wanted_prbs = (double)sums->wanted_prbs / slots,
            .missed_share = (double)sums->missed_packets / fmax((double)sums->ended_packets, 1),
            .queued_bytes = (double)report->queued_bytes,
            .full_buffer_ues = report->full_buffer_ues};
    }
    return views;
}

static ws_resource_view_t *view_resources(const ws_control_state_t *control, double slots) {
    ws_resource_view_t *views = ws_alloc(control->ran->resource_count, sizeof *views);
    for (size_t i = 0; i < control->ran->resource_count; i++) {
        const ws_work_t work = control->meters[i].since_control;
        const double capacity = control->ran->resources[i].capacity * slots;
        views[i].use = capacity > 0 ? fmin(work.done / capacity, 1) : 0;
        views[i].loss = work.dropped > 0 ? work.dropped / (work.done + work.dropped) : 0;
    }
    return views;
}

static bool is_move(ws_placement_t from, ws_placement_t to) {
    return from.vcu != to.vcu || from.vdu != to.vdu;
}

static bool check_actions(const ws_control_state_t *control, const ws_action_t *actions,
                          bool may_move, ws_error_t *error) {
    double shares = 0;
    for (size_t flow = 0; flow < control->ran->flow_count; flow++) {
        const ws_action_t *action = &actions[flow];
        shares = action->share + (flow % WS_SLICES ? shares : 0);
        const bool ok =
            ((action->share >= 0 && shares <= 1 + 1e-9) ||
             ws_fail(error, "shares must not be negative, and must add up to at most 1")) &&
            (!is_move(control->flows[flow].placement, action->placement) ||
             (may_move ? ws_ran_allows(control->ran, flow, action->placement, error)
                       : ws_fail(error, "functions may move only once in a placement period")));
        if (!ok) {
            ws_error_prefix(error, "the controller's action for RU %zu", flow / WS_SLICES + 1);
            return false;
        }
    }
    return true;
}

static void carry_out(ws_control_state_t *control, const ws_action_t *actions, uint32_t slot,
                      uint64_t moves[WS_SLICES]) {
    const uint32_t ready_slot = slot + control->ran->settings->vran.move_gap_slots;
    for (size_t i = 0; i < control->ran->flow_count; i++) {
        ws_flow_state_t *flow = &control->flows[i];
        const bool moves_vcu = actions[i].placement.vcu != flow->placement.vcu;
        const bool moves_vdu = actions[i].placement.vdu != flow->placement.vdu;
        flow->vcu_ready_slot = moves_vcu ? ready_slot : flow->vcu_ready_slot;
        flow->vdu_ready_slot = moves_vdu ? ready_slot : flow->vdu_ready_slot;
        moves[i % WS_SLICES] += (uint64_t)moves_vcu + moves_vdu;
        flow->share = actions[i].share;
        flow->placement = actions[i].placement;
    }
    start_period(control);
}

// The controller is called at the first window's start that is at or after each period's end.
static uint32_t latest_call_slot(const ws_cell_settings_t *settings, uint32_t slot) {
    const uint32_t period_end = slot - slot % settings->vran.control_slots;
    return WS_DIVIDE_UP(period_end, settings->window_slots) * settings->window_slots;
}

bool ws_control_act(ws_control_state_t *control, const ws_exchange_t *exchange,
                    const ws_ru_report_t *reports, uint64_t moves[WS_SLICES], ws_error_t *error) {
    const ws_ran_t *ran = control->ran;
    const ws_cell_settings_t *settings = ran->settings;
    const uint32_t slot = ws_window_start(settings, exchange->window);
    const bool is_end = !exchange->inputs;
    if (!control->controller || slot == 0 ||
        (is_end ? !(control->agent.roles & WS_SEES_THE_END)
                : latest_call_slot(settings, slot) != slot))
        return true;
    const uint32_t last_slot =
        latest_call_slot(settings, ws_window_start(settings, exchange->window - 1));
    const uint32_t placement_slots = settings->vran.placement_slots;
    ws_flow_view_t *flows = view_flows(control, reports, slot - last_slot);
    ws_resource_view_t *resources = view_resources(control, slot - last_slot);
    const ws_observation_t observation = {.ran = ran,
                                          .slot = slot,
                                          .period_slots = slot - last_slot,
                                          .may_move =
                                              slot / placement_slots > last_slot / placement_slots,
                                          .flows = flows,
                                          .resources = resources,
                                          .key = ws_draw_key(exchange->entry),
                                          .agent = &control->agent,
                                          .is_abandoned = exchange->is_abandoned};
    ws_action_t *actions = ws_alloc(ran->flow_count, sizeof *actions);
    for (size_t i = 0; i < ran->flow_count; i++)
        actions[i] = (ws_action_t){control->flows[i].share, control->flows[i].placement};
    const bool ok = control->controller(&observation, actions, &control->memory, error) &&
                    check_actions(control, actions, observation.may_move, error);
    if (ok && !is_end)
        carry_out(control, actions, slot, moves);
    free(flows);
    free(resources);
    free(actions);
    return ok;
}
