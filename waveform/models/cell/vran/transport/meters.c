#include "waveform/models/cell/vran/transport/meters.h"

#include "common/memory.h"

bool ws_meters_make_sense(const ws_meter_t *meters, size_t count) {
    bool ok = true;
    for (const ws_meter_t *meter = meters; meter < meters + count; meter++) {
        const double values[] = {meter->packets.done,       meter->packets.dropped,
                                 meter->since_control.done, meter->since_control.dropped,
                                 meter->done[WS_IN_ROW],    meter->done[WS_SINCE_WARMUP]};
        for (size_t i = 0; i < WS_COUNT_OF(values); i++)
            ok &= values[i] >= 0 && values[i] <= 1e100;
    }
    return ok;
}

// Packets get the room that the signals left one window earlier, so their sum can be a little over
// the capacity. It is clipped.
static uint64_t use_count(double done, double capacity) {
    return capacity > 0 ? (uint64_t)round(fmin(done / capacity, 1) * WS_FULL_USE) : 0;
}

// Adds to the counters of WS_STAGE_USE and WS_STAGE_USE_MAX, and starts the period anew.
static void close_period(const ws_ran_t *ran, ws_meter_t *meters, size_t period, uint32_t slots,
                         ws_cell_t *uses) {
    double done[WS_STAGES] = {0}, capacities[WS_STAGES] = {0};
    uint64_t most[WS_STAGES] = {0};
    for (size_t i = 0; i < ran->resource_count; i++) {
        const size_t stage = ran->resources[i].stage;
        const double capacity = ran->resources[i].capacity * slots;
        const uint64_t use = use_count(meters[i].done[period], capacity);
        done[stage] += meters[i].done[period];
        capacities[stage] += capacity;
        most[stage] = WS_MAX(most[stage], use);
        meters[i].done[period] = 0;
    }
    for (size_t stage = 0; stage < WS_STAGES; stage++) {
        uses[stage].count += use_count(done[stage], capacities[stage]);
        uses[WS_STAGE_USE_MAX - WS_STAGE_USE + stage].count += most[stage];
    }
}

// The window in which the warm-up ends counts as a whole.
void ws_meters_close_window(const ws_ran_t *ran, ws_meter_t *meters, const ws_work_t *others,
                            uint64_t window, const ws_recorder_t *recorder) {
    const ws_cell_settings_t *settings = ran->settings;
    const uint32_t end_slot = ws_window_start(settings, window + 1);
    for (size_t i = 0; i < ran->resource_count; i++) {
        ws_meter_t *meter = &meters[i];
        const double done = meter->packets.done + others[i].done;
        meter->since_control.done += done;
        meter->since_control.dropped += meter->packets.dropped + others[i].dropped;
        meter->done[WS_IN_ROW] += done;
        meter->done[WS_SINCE_WARMUP] += end_slot > settings->warmup_slots ? done : 0;
    }
    if (ws_window_ends_row(settings, window))
        close_period(ran, meters, WS_IN_ROW,
                     end_slot -
                         ws_window_start(settings, window - window % settings->windows_per_row),
                     recorder->row + ws_row_counter(WS_STAGE_USE));
    if (end_slot == settings->slots)
        close_period(ran, meters, WS_SINCE_WARMUP,
                     end_slot -
                         ws_window_start(settings, settings->warmup_slots / settings->window_slots),
                     recorder->tally + recorder->offsets->of[WS_STAGE_USE]);
}
