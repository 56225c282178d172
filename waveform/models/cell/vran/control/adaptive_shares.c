#include "waveform/models/cell/vran/control/adaptive_shares.h"

#include "common/memory.h"

static const double HEADROOM = 1.25;
static const double PROTECTED = 0.5; // of a slice's starting share

// The PRBs in a slot with which the flow would meet its targets.
static double claim_prbs(const ws_observation_t *observation, size_t flow) {
    const ws_flow_view_t *view = &observation->flows[flow];
    const ws_slice_t *slice = ws_ran_slice(observation->ran, flow);
    const ws_cell_settings_t *settings = observation->ran->settings;
    const double slot_s = settings->slot_s;
    if (view->delivered_bytes == 0) // nothing tells what a PRB carries
        return view->wanted_prbs;
    const double packet_bytes = view->offered_bytes - view->stream_bytes;
    const double target_bytes = slice->target_mbps * 1e6 / 8 * slot_s;
    const double load_bytes = packet_bytes + view->queued_bytes / observation->period_slots +
                              view->full_buffer_ues * target_bytes;
    // Beyond the load, one more packet must get through in a quarter of the time that the target
    // leaves after two retransmissions.
    const double size = view->offered_packets > 0 ? packet_bytes / view->offered_packets : 0;
    const bool has_files = settings->has_service[WS_SERVICE_FTP] &&
                           settings->slice_of[WS_SERVICE_FTP] == flow % WS_SLICES;
    const double slots = slice->target_ms / 1000 / slot_s - 2.0 * settings->harq_delay_slots +
                         (has_files ? size / target_bytes : 0);
    const double burst_bytes = size / fmax(slots / 4, 1);
    return (HEADROOM * load_bytes + burst_bytes) * (1 + view->missed_share) * view->used_prbs /
           view->delivered_bytes;
}

// A slice gives up its starting share only as far as it has been meeting its target. With lending
// it keeps all of it, since an idle share then costs the others nothing.
static double kept_share(const ws_observation_t *smoothed, size_t flow) {
    const ws_slice_t *slice = ws_ran_slice(smoothed->ran, flow);
    const double allowed = 1 - slice->reliability, missed = smoothed->flows[flow].missed_share;
    return smoothed->ran->settings->vran.lends || missed >= allowed
               ? slice->share
               : slice->share * missed / allowed;
}

static void order_by_target(const ws_slice_t *slices, size_t order[WS_SLICES]) {
    for (size_t i = 0; i < WS_SLICES; i++) {
        size_t at = i;
        for (; at > 0 && slices[order[at - 1]].target_ms > slices[i].target_ms; at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
}

static void divide_band(const ws_observation_t *observation, const ws_observation_t *smoothed,
                        size_t ru, const size_t order[WS_SLICES], ws_action_t *actions) {
    const ws_slice_t *slices = observation->ran->settings->vran.slices;
    const double band_prbs = ws_ran_band_prbs(observation->ran, ru);
    double claims[WS_SLICES], demands[WS_SLICES], total_demand = 0, left = 1;
    for (size_t i = 0; i < WS_SLICES; i++) {
        const size_t flow = ru * WS_SLICES + i;
        // A slice that is idle here keeps a PRB, for the UE that may come.
        const double least_prbs = slices[i].has_traffic;
        claims[i] = fmax(claim_prbs(observation, flow), least_prbs) / band_prbs;
        claims[i] = fmax(claims[i], kept_share(smoothed, flow));
        demands[i] = observation->flows[flow].wanted_prbs + least_prbs;
        total_demand += demands[i];
        actions[i].share = fmin(claims[i], fmax(PROTECTED * slices[i].share, 1e-6));
        left -= actions[i].share;
    }
    for (const size_t *i = order; i < order + WS_SLICES; i++) {
        const double more = fmin(claims[*i] - actions[*i].share, left);
        actions[*i].share += more;
        left -= more;
    }
    for (size_t i = 0; i < WS_SLICES; i++)
        actions[i].share += left * demands[i] / total_demand;
}

void ws_adapt_shares(const ws_observation_t *observation, const ws_observation_t *smoothed,
                     ws_action_t *actions) {
    size_t order[WS_SLICES];
    order_by_target(observation->ran->settings->vran.slices, order);
    for (size_t ru = 0; ru < observation->ran->settings->rus; ru++)
        divide_band(observation, smoothed, ru, order, actions + ru * WS_SLICES);
}
