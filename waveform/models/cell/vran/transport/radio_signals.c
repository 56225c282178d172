#include "waveform/models/cell/vran/transport/radio_signals.h"

#include "common/memory.h"

#include <stdlib.h>

struct ws_radio_signals {
    const ws_ran_t *ran;
    size_t slots;
    float *capacities_prbs; // for each resource; infinite unless it is tight
    float *loads_prbs;      // for each resource and slot: what is offered to it
    float *flow_prbs;       // for each slot: of one flow, on its way
};

ws_radio_signals_t *ws_radio_signals_new(const ws_ran_t *ran) {
    ws_radio_signals_t *signals = ws_alloc(1, sizeof *signals);
    const size_t slots = ran->settings->window_slots;
    *signals = (ws_radio_signals_t){ran, slots, ws_alloc(ran->resource_count, sizeof(float)),
                                    ws_alloc(ran->resource_count * slots, sizeof(float)),
                                    ws_alloc(slots, sizeof(float))};
    for (size_t i = 0; i < ran->resource_count; i++) {
        const ws_resource_t *resource = &ran->resources[i];
        signals->capacities_prbs[i] =
            resource->peak_prbs * resource->work_per_prb > resource->capacity
                ? (float)(resource->capacity / resource->work_per_prb)
                : INFINITY;
    }
    return signals;
}

void ws_radio_signals_destroy(ws_radio_signals_t *signals) {
    if (!signals)
        return;
    free(signals->capacities_prbs);
    free(signals->loads_prbs);
    free(signals->flow_prbs);
    free(signals);
}

static bool passes(const ws_flow_state_t *flow, unsigned stage) {
    return ws_signal_stages(flow->placement) >> stage & 1;
}

// Adds what is left of the flow when it reaches the stage, times `sign`.
static void add_flow(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                     const uint16_t *prbs, size_t flow, unsigned stage, float sign,
                     float *restrict sums) {
    const size_t slots = signals->slots;
    float *restrict left = signals->flow_prbs;
    for (size_t slot = 0; slot < slots; slot++)
        left[slot] = sign * (float)prbs[flow * slots + slot];
    for (unsigned before = 0; before < stage; before++) {
        const size_t resource = signals->ran->paths[flow / WS_SLICES][before];
        const float capacity = signals->capacities_prbs[resource];
        const float *loads = signals->loads_prbs + resource * slots;
        if (passes(&flows[flow], before) && capacity < INFINITY)
            for (size_t slot = 0; slot < slots; slot++)
                left[slot] *= loads[slot] > capacity ? capacity / loads[slot] : 1;
    }
    for (size_t slot = 0; slot < slots; slot++)
        sums[slot] += left[slot];
}

void ws_radio_signals_carry(ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                            const uint16_t *prbs, ws_work_t *work) {
    const ws_ran_t *ran = signals->ran;
    for (size_t i = 0; i < ran->resource_count; i++) {
        const ws_resource_t *resource = &ran->resources[i];
        float *loads =
            memset(signals->loads_prbs + i * signals->slots, 0, signals->slots * sizeof *loads);
        bool is_used = false;
        for (size_t at = 0; at < resource->node->ru_count; at++)
            for (size_t slice = 0; slice < WS_SLICES; slice++) {
                const size_t flow = resource->node->rus[at] * (size_t)WS_SLICES + slice;
                if (!passes(&flows[flow], resource->stage))
                    continue;
                add_flow(signals, flows, prbs, flow, resource->stage, 1, loads);
                is_used = true;
            }
        double done_prbs = 0, dropped_prbs = 0;
        for (size_t slot = 0; is_used && slot < signals->slots; slot++) {
            const float done = WS_MIN(loads[slot], signals->capacities_prbs[i]);
            done_prbs += done;
            dropped_prbs += loads[slot] - done;
        }
        work[i] =
            (ws_work_t){done_prbs * resource->work_per_prb, dropped_prbs * resource->work_per_prb};
    }
}

void ws_radio_signals_find_room(const ws_radio_signals_t *signals, size_t resource, double *room) {
    const double capacity = signals->ran->resources[resource].capacity;
    const double work_per_prb = signals->ran->resources[resource].work_per_prb;
    const float *loads = signals->loads_prbs + resource * signals->slots;
    for (size_t slot = 0; slot < signals->slots; slot++)
        room[slot] = WS_MAX(capacity - loads[slot] * work_per_prb, 0);
}

void ws_radio_signals_find_tight(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                 size_t ru, ws_ru_orders_t *orders) {
    ws_stages_t stages = 0;
    for (size_t flow = ru * WS_SLICES; flow < (ru + 1) * WS_SLICES; flow++)
        if (ws_ran_slice(signals->ran, flow)->has_traffic)
            stages |= ws_signal_stages(flows[flow].placement);
    for (unsigned stage = 0; stage < WS_STAGES; stage++) {
        const float capacity = signals->capacities_prbs[signals->ran->paths[ru][stage]];
        if (stages >> stage & 1 && capacity < INFINITY) {
            orders->tight_stages |= 1U << stage;
            orders->capacity_prbs[stage] = capacity;
        }
    }
}

void ws_radio_signals_write_others(const ws_radio_signals_t *signals, const ws_flow_state_t *flows,
                                   const uint16_t *prbs, size_t ru, ws_stages_t tight_stages,
                                   ws_buffer_t *to) {
    const size_t slots = signals->slots;
    float others[WS_CELL_MAX_WINDOW_SLOTS];
    for (unsigned stage = 0; stage < WS_STAGES; stage++) {
        if (!(tight_stages >> stage & 1))
            continue;
        memcpy(others, signals->loads_prbs + signals->ran->paths[ru][stage] * slots,
               slots * sizeof *others);
        for (size_t flow = ru * WS_SLICES; flow < (ru + 1) * WS_SLICES; flow++)
            if (passes(&flows[flow], stage))
                add_flow(signals, flows, prbs, flow, stage, -1, others);
        ws_buffer_append(to, others, slots * sizeof *others);
    }
}
