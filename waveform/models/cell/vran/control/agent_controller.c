#include "waveform/models/cell/vran/control/agent_controller.h"

#include "common/memory.h"

// The bridge's data blocks, which all go to the agent. SHARES and PLACEMENTS come back changed.
enum {
    FLOWS = WS_DATA_BLOCK, // a ws_flow_view_t for each
    RESOURCES,             // a ws_resource_view_t for each
    PATHS,                 // for each RU, its resource at each stage
    BAND_PRBS,             // for each RU
    CONSTANTS,             // the length of a slot, then each slice's three targets
    ALLOWED,               // for each flow, vCU's tier and vDU's tier
    SHARES,                // for each flow
    PLACEMENTS,            // for each flow, the tiers of its vCU and vDU
};

enum { TARGETS = 3, TIERS_PER_FLOW = 2 };

_Static_assert(sizeof(ws_flow_view_t) == 11 * sizeof(double) &&
                   sizeof(ws_resource_view_t) == 2 * sizeof(double),
               "as python/wavesweep/_agents.py reads them");

typedef struct {
    const ws_observation_t *observation;
    ws_action_t *actions;
} call_t;

static void put_network(const ws_ran_t *ran, ws_bridge_t *bridge) {
    const ws_cell_settings_t *settings = ran->settings;
    ws_bridge_put(bridge, PATHS, WS_UINT32, ran->paths, (size_t)settings->rus * WS_STAGES);
    uint32_t *prbs = ws_bridge_write(bridge, BAND_PRBS, WS_UINT32, settings->rus);
    for (size_t ru = 0; ru < settings->rus; ru++)
        prbs[ru] = ws_ran_band_prbs(ran, ru);
    double *constant = ws_bridge_write(bridge, CONSTANTS, WS_FLOAT64, 1 + TARGETS * WS_SLICES);
    *constant++ = settings->slot_s;
    for (size_t i = 0; i < WS_SLICES; i++) {
        *constant++ = settings->vran.slices[i].target_ms;
        *constant++ = settings->vran.slices[i].target_mbps;
        *constant++ = settings->vran.slices[i].reliability;
    }
    uint8_t *is_allowed =
        ws_bridge_write(bridge, ALLOWED, WS_UINT8, ran->flow_count * WS_TIERS * WS_TIERS);
    for (size_t flow = 0; flow < ran->flow_count; flow++)
        for (unsigned tiers = 0; tiers < WS_TIERS * WS_TIERS; tiers++)
            *is_allowed++ = ws_ran_allows(
                ran, flow, (ws_placement_t){(uint8_t)(tiers / WS_TIERS), tiers % WS_TIERS}, NULL);
}

static void put_observation(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    const ws_observation_t *observation = call->observation;
    const ws_ran_t *ran = observation->ran;
    const uint64_t numbers[] = {observation->key.v[0], observation->key.v[1],
                                observation->slot,     observation->period_slots,
                                observation->may_move, observation->slot == ran->settings->slots};
    ws_bridge_put(bridge, WS_NUMBERS_BLOCK, WS_UINT64, numbers, WS_COUNT_OF(numbers));
    ws_bridge_put(bridge, FLOWS, WS_FLOAT64, observation->flows,
                  ran->flow_count * sizeof *observation->flows / sizeof(double));
    ws_bridge_put(bridge, RESOURCES, WS_FLOAT64, observation->resources,
                  ran->resource_count * sizeof *observation->resources / sizeof(double));
    put_network(ran, bridge);
    double *shares = ws_bridge_write(bridge, SHARES, WS_FLOAT64, ran->flow_count);
    uint8_t *tiers =
        ws_bridge_write(bridge, PLACEMENTS, WS_UINT8, TIERS_PER_FLOW * ran->flow_count);
    for (size_t flow = 0; flow < ran->flow_count; flow++) {
        shares[flow] = call->actions[flow].share;
        *tiers++ = call->actions[flow].placement.vcu;
        *tiers++ = call->actions[flow].placement.vdu;
    }
}

static bool take_actions(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    const size_t count = call->observation->ran->flow_count;
    const double *shares = ws_bridge_read_exactly(bridge, SHARES, WS_FLOAT64, count);
    const uint8_t *tiers =
        ws_bridge_read_exactly(bridge, PLACEMENTS, WS_UINT8, TIERS_PER_FLOW * count);
    for (size_t flow = 0; flow < count; flow++, tiers += TIERS_PER_FLOW) {
        if (!shares || !tiers || tiers[0] >= WS_TIERS || tiers[1] >= WS_TIERS)
            return ws_fail(error, "the controller's actions are damaged");
        call->actions[flow] = (ws_action_t){shares[flow], {tiers[0], tiers[1]}};
    }
    return true;
}

bool ws_agent_control(const ws_observation_t *observation, ws_action_t *actions,
                      ws_buffer_t *memory, ws_error_t *error) {
    return ws_agent_call(observation->agent,
                         (ws_call_t){.word = WS_CONTROL,
                                     .is_abandoned = observation->is_abandoned,
                                     .context = &(call_t){observation, actions},
                                     .put = put_observation,
                                     .take = take_actions},
                         memory, error);
}
