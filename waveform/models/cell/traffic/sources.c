#include "waveform/models/cell/traffic/sources.h"

#include "common/memory.h"
#include "waveform/models/cell/traffic/demand.h"
#include "waveform/models/cell/vran/messages.h"

enum {
    IOT_BYTES = 32, // ITU-R M.2412
    V2X_LONG_BYTES = 300,
    V2X_SHORT_BYTES = 190,
    V2X_CYCLE = 5, // TR 37.885, periodic model 1
};

static const double V2X_PERIOD_S = 0.1;

// TR 38.838: Gaussian sizes and jitter, both cut off.
static const double VIDEO_PERIOD_S = 1.0 / 60;
static const double VIDEO_SIZE_SIGMA = 0.105, VIDEO_SIZE_LIMIT = 0.5;
static const double VIDEO_JITTER_SIGMA_S = 0.002, VIDEO_JITTER_LIMIT_S = 0.004;

// Returns the random words of the UE's next packet: 0 and 1 for its time, and 2 and 3 for its size.
static ws_draws_t draws_of(ws_draw_key_t key, const ws_ue_state_t *state) {
    return ws_draw(key, WS_DRAW_ARRIVAL, state->id, state->arrivals);
}

static double cut_gaussian(const uint32_t words[2], double sigma, double limit) {
    const double value = sigma * ws_gaussian(words[0], words[1]);
    return WS_MAX(-limit, WS_MIN(value, limit));
}

void ws_traffic_plan_arrival(const ws_cell_settings_t *settings, ws_draw_key_t key,
                             ws_ue_state_t *state) {
    const ws_draws_t draws = draws_of(key, state);
    const double periods = state->arrivals + ws_uniform(state->salt);
    const ws_activity_t activity = ws_activity(settings, state->id);
    const double first_tick = (double)activity.first_slot * WS_TICKS_PER_SLOT;
    double tick = INFINITY;
    if (state->service == WS_SERVICE_VIDEO)
        tick = first_tick + ws_ticks_per_s(settings) *
                                (periods * VIDEO_PERIOD_S + VIDEO_JITTER_LIMIT_S +
                                 cut_gaussian(draws.v, VIDEO_JITTER_SIGMA_S, VIDEO_JITTER_LIMIT_S));
    else if (state->service == WS_SERVICE_V2X)
        tick = first_tick + ws_ticks_per_s(settings) * periods * V2X_PERIOD_S;
    else if (state->service != WS_SERVICE_FULL_BUFFER) // rounded at random, which keeps the rate
        tick = WS_MAX(state->next_arrival_tick, first_tick) + ws_uniform(draws.v[1]) +
               ws_exponential(draws.v[0]) * (state->service == WS_SERVICE_FTP
                                                 ? settings->ftp_gap_ticks
                                                 : settings->iot_gap_ticks);
    if (tick >= (double)activity.end_slot * WS_TICKS_PER_SLOT)
        tick = INFINITY;
    state->next_arrival_tick = (uint32_t)WS_MAX(state->next_arrival_tick, WS_MIN(tick, UINT32_MAX));
}

static uint32_t packet_bytes(const ws_cell_settings_t *settings, ws_draw_key_t key,
                             const ws_ue_state_t *state) {
    if (state->service == WS_SERVICE_FTP)
        return settings->file_bytes;
    if (state->service == WS_SERVICE_V2X)
        return ((uint64_t)state->arrivals + state->salt) % V2X_CYCLE ? V2X_SHORT_BYTES
                                                                     : V2X_LONG_BYTES;
    if (state->service != WS_SERVICE_VIDEO)
        return IOT_BYTES;
    const ws_draws_t draws = draws_of(key, state);
    return (uint32_t)(0.5 +
                      settings->video_frame_bytes *
                          (1 + cut_gaussian(draws.v + 2, VIDEO_SIZE_SIGMA, VIDEO_SIZE_LIMIT)));
}

ws_packet_t ws_traffic_next(const ws_cell_settings_t *settings, ws_draw_key_t key,
                            ws_ue_state_t *state) {
    const ws_packet_t packet = {state->next_arrival_tick, packet_bytes(settings, key, state), 0};
    state->arrivals++;
    ws_traffic_plan_arrival(settings, key, state);
    return packet;
}

void ws_traffic_offer(const ws_cell_settings_t *settings, ws_draw_key_t key, ws_ue_state_t *state,
                      uint32_t end_slot, ws_buffer_t *offers) {
    while (state->next_arrival_tick < end_slot * WS_TICKS_PER_SLOT) {
        const ws_packet_t packet = ws_traffic_next(settings, key, state);
        const ws_offer_t offer = {state->id, packet.origin_tick, packet.bytes, state->service};
        ws_buffer_append(offers, &offer, sizeof offer);
    }
}

double ws_traffic_most_packets_per_s(const ws_cell_settings_t *settings) {
    const double ticks_per_s = ws_ticks_per_s(settings);
    double rates[WS_TRAFFIC_MIXED + 1] = {
        [WS_SERVICE_FTP] = settings->ftp_gap_ticks > 0 ? ticks_per_s / settings->ftp_gap_ticks : 0,
        [WS_SERVICE_VIDEO] = 1 / VIDEO_PERIOD_S,
        [WS_SERVICE_V2X] = 1 / V2X_PERIOD_S,
        [WS_SERVICE_IOT] = settings->iot_gap_ticks > 0 ? ticks_per_s / settings->iot_gap_ticks : 0};
    for (size_t service = 0; service < WS_SERVICES; service++)
        rates[WS_TRAFFIC_MIXED] += settings->service_shares[service] * rates[service];
    double rate = settings->surges[WS_RUSH].first_ue * rates[WS_TRAFFIC_MIXED];
    for (size_t i = 0; i < WS_SURGES; i++)
        rate += settings->surges[i].ues * rates[settings->surges[i].service];
    return rate;
}
