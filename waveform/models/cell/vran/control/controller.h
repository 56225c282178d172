// The interface of a RAN controller. It is called between windows, once in each control period,
// with what the whole network has measured since the last call. It must be a pure function of its
// arguments, and follow the arithmetic rules of docs/reproducibility.md.
#pragma once

#include "waveform/models/cell/agents/agent.h"
#include "waveform/models/cell/random/draws.h"
#include "waveform/models/cell/vran/topology/ran.h"

// What was measured for a flow, which is one slice at one RU. Rates are means for a slot.
typedef struct {
    double offered_bytes, offered_packets, offered_ip_packets; // full buffers add no packets
    double stream_bytes; // of the offered ones, those that full buffers drew
    double delivered_bytes;
    double used_prbs, used_prbs_squared;
    double wanted_prbs;                   // if the slice had the whole band
    double missed_share;                  // of its packets that ended, those late or dropped
    double queued_bytes, full_buffer_ues; // at the RU, now
} ws_flow_view_t;

// What was measured for a link or server.
typedef struct {
    double use;  // the share of its capacity
    double loss; // the share of the work that came and was dropped
} ws_resource_view_t;

typedef struct {
    const ws_ran_t *ran; // the topology, the capacities and the slices' targets
    uint32_t slot, period_slots;
    bool may_move; // a placement period has passed
    const ws_flow_view_t *flows;
    const ws_resource_view_t *resources;
    ws_draw_key_t key; // of the replica, for random choices
    const ws_agent_t *agent;
    const atomic_bool *is_abandoned; // may be NULL
} ws_observation_t;

typedef struct {
    double share;             // of the RU's PRBs; an RU's shares add up to at most 1
    ws_placement_t placement; // it may change only with `may_move`, to one that ws_ran_allows
} ws_action_t;

// Decides the next period's actions. `actions` has those in force, one for each flow, and is
// changed in place. `memory` is empty at the first call and is kept for the next. Check it before
// use, since it may come from a faulty machine.
typedef bool ws_controller_fn(const ws_observation_t *observation, ws_action_t *actions,
                              ws_buffer_t *memory, ws_error_t *error);
