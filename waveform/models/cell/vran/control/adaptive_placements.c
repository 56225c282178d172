#include "waveform/models/cell/vran/control/adaptive_placements.h"

#include "common/memory.h"

#include <stdlib.h>

static const double STRAINED_USE = 0.9, STRAINED_LOSS = 0.001;
static const double EASY_USE = 0.8;        // a resource is relieved down to it, and filled up to it
static const double DEVIATIONS = 2;        // radio signals cannot wait, so they need room to spare
static const double SMALLEST_RELIEF = 0.1; // of the mean over the resource's flows
static const double NEGLIGIBLE_USE = 1e-12; // what rounding leaves of loads that have moved away

typedef struct {
    double packet_work, prbs, prbs_variance;
} load_t;

typedef struct {
    size_t flow;
    bool minds_gap; // its packets would be late through the move
    double need;
} candidate_t;

typedef struct {
    const ws_observation_t *observation;
    ws_action_t *actions;
    load_t *loads; // for each resource, with the moves so far
    bool *has_moved;
    candidate_t *candidates;
} planner_t;

static load_t load_of(const planner_t *planner, size_t flow, ws_placement_t placement,
                      unsigned stage) {
    const ws_ran_t *ran = planner->observation->ran;
    const ws_flow_view_t *view = &planner->observation->flows[flow];
    load_t load = {0};
    if (ws_packet_stages(ws_ran_slice(ran, flow)->app, placement) >> stage & 1)
        load.packet_work = ws_packet_work(
            &ran->resources[ran->paths[flow / WS_SLICES][stage]], view->offered_bytes,
            view->offered_ip_packets + view->stream_bytes / WS_IP_PACKET_BYTES);
    if (ws_signal_stages(placement) >> stage & 1) {
        load.prbs = view->used_prbs;
        load.prbs_variance = fmax(view->used_prbs_squared - view->used_prbs * view->used_prbs, 0);
    }
    return load;
}

static load_t add_times(load_t a, double times, load_t b) {
    return (load_t){a.packet_work + times * b.packet_work, a.prbs + times * b.prbs,
                    a.prbs_variance + times * b.prbs_variance};
}

// As a share of the capacity.
static double need_of(const ws_resource_t *resource, load_t load) {
    const double prbs = load.prbs + DEVIATIONS * sqrt(fmax(load.prbs_variance, 0));
    const double work = load.packet_work + resource->work_per_prb * fmin(prbs, resource->peak_prbs);
    return resource->capacity > 0 ? work / resource->capacity : 0;
}

static void loads_after(const planner_t *planner, size_t flow, ws_placement_t placement,
                        load_t loads[WS_STAGES]) {
    const uint32_t *path = planner->observation->ran->paths[flow / WS_SLICES];
    for (unsigned stage = 0; stage < WS_STAGES; stage++) {
        const load_t change =
            add_times(load_of(planner, flow, placement, stage), -1,
                      load_of(planner, flow, planner->actions[flow].placement, stage));
        loads[stage] = add_times(planner->loads[path[stage]], 1, change);
    }
}

// Returns whether the flow's radio signals fit in the slots in which it sends, beside the others'
// mean load. By its mean alone, a flow that is quiet between its files would seem to fit anywhere.
// Signals that overflow a resource shut out all packets, so where packets pass, the flow's whole
// band must fit.
static bool fits_when_busy(const ws_observation_t *observation, size_t flow,
                           const ws_resource_t *resource, load_t with_flow) {
    const ws_flow_view_t *view = &observation->flows[flow];
    const bool has_packets = with_flow.packet_work > NEGLIGIBLE_USE * resource->capacity;
    const double busy_prbs = view->used_prbs > 0 && !has_packets
                                 ? view->used_prbs_squared / view->used_prbs
                                 : ws_ran_band_prbs(observation->ran, flow / WS_SLICES);
    const double prbs = with_flow.prbs - view->used_prbs + busy_prbs;
    return with_flow.packet_work + resource->work_per_prb * prbs <= resource->capacity;
}

// The highest need among the resources that would get more work, or infinity if the strained stage
// would not get less or another could not take the flow's signals.
static double cost_of(const planner_t *planner, size_t flow, ws_placement_t placement,
                      unsigned strained_stage) {
    const ws_ran_t *ran = planner->observation->ran;
    load_t loads[WS_STAGES];
    loads_after(planner, flow, placement, loads);
    const unsigned new_signal_stages =
        ws_signal_stages(placement) & ~ws_signal_stages(planner->actions[flow].placement);
    double cost = 0;
    for (unsigned stage = 0; stage < WS_STAGES; stage++) {
        const size_t index = ran->paths[flow / WS_SLICES][stage];
        const ws_resource_t *resource = &ran->resources[index];
        const load_t before = planner->loads[index], after = loads[stage];
        const double more_work = after.packet_work - before.packet_work +
                                 resource->work_per_prb * (after.prbs - before.prbs);
        const bool gets_signals = new_signal_stages >> stage & 1;
        if ((stage == strained_stage && (more_work >= 0 || gets_signals)) ||
            (gets_signals && !fits_when_busy(planner->observation, flow, resource, after)))
            return INFINITY;
        if (more_work > 0)
            cost = fmax(cost, need_of(resource, after));
    }
    return cost;
}

// Of the placements that leave room, it takes one that moves a single function if it can.
static void move(planner_t *planner, size_t flow, unsigned strained_stage) {
    const ws_ran_t *ran = planner->observation->ran;
    const ws_placement_t now = planner->actions[flow].placement;
    ws_placement_t best = now;
    double least = INFINITY;
    for (unsigned i = 0; i < WS_TIERS * WS_TIERS; i++) {
        const ws_placement_t placement = {(uint8_t)(i / WS_TIERS), (uint8_t)(i % WS_TIERS)};
        if (!ws_ran_allows(ran, flow, placement, NULL))
            continue;
        const double cost = cost_of(planner, flow, placement, strained_stage);
        const double rank = cost + (placement.vcu != now.vcu) + (placement.vdu != now.vdu);
        if (cost <= EASY_USE && rank < least) {
            least = rank;
            best = placement;
        }
    }
    load_t loads[WS_STAGES];
    loads_after(planner, flow, best, loads);
    for (unsigned stage = 0; stage < WS_STAGES; stage++)
        planner->loads[ran->paths[flow / WS_SLICES][stage]] = loads[stage];
    planner->actions[flow].placement = best;
    planner->has_moved[flow] = least < INFINITY;
}

static int compare_candidates(const void *first, const void *second) {
    const candidate_t *a = first, *b = second;
    if (a->minds_gap != b->minds_gap)
        return a->minds_gap - b->minds_gap;
    if (a->need != b->need)
        return a->need < b->need ? 1 : -1;
    return (a->flow > b->flow) - (a->flow < b->flow);
}

static void relieve(planner_t *planner, size_t index) {
    const ws_ran_t *ran = planner->observation->ran;
    const ws_resource_t *resource = &ran->resources[index];
    const double gap_ms = 1000 * ran->settings->slot_s * ran->settings->vran.move_gap_slots;
    size_t count = 0;
    double needs = 0;
    for (size_t i = 0; i < resource->node->ru_count * WS_SLICES; i++) {
        const size_t flow = resource->node->rus[i / WS_SLICES] * (size_t)WS_SLICES + i % WS_SLICES;
        const double need = need_of(
            resource, load_of(planner, flow, planner->actions[flow].placement, resource->stage));
        needs += need;
        if (need > 0 && !planner->has_moved[flow])
            planner->candidates[count++] =
                (candidate_t){flow, ws_ran_slice(ran, flow)->target_ms < gap_ms, need};
    }
    qsort(planner->candidates, count, sizeof *planner->candidates, compare_candidates);
    for (size_t i = 0; i < count && need_of(resource, planner->loads[index]) > EASY_USE; i++)
        if (planner->candidates[i].need * (double)count >= SMALLEST_RELIEF * needs)
            move(planner, planner->candidates[i].flow, resource->stage);
}

void ws_adapt_placements(const ws_observation_t *smoothed, ws_action_t *actions) {
    const ws_ran_t *ran = smoothed->ran;
    planner_t planner = {smoothed, actions, ws_alloc(ran->resource_count, sizeof(load_t)),
                         ws_alloc(ran->flow_count, sizeof(bool)),
                         ws_alloc(ran->flow_count, sizeof(candidate_t))};
    for (size_t flow = 0; flow < ran->flow_count; flow++)
        for (unsigned stage = 0; stage < WS_STAGES; stage++) {
            load_t *load = &planner.loads[ran->paths[flow / WS_SLICES][stage]];
            *load = add_times(*load, 1, load_of(&planner, flow, actions[flow].placement, stage));
        }
    // From the sites up, since functions there have the fewest alternatives.
    for (size_t i = ran->resource_count; i-- > 0;)
        if (smoothed->resources[i].use > STRAINED_USE ||
            smoothed->resources[i].loss > STRAINED_LOSS)
            relieve(&planner, i);
    free(planner.loads);
    free(planner.has_moved);
    free(planner.candidates);
}
