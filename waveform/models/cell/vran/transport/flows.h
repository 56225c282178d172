// The types that the transport network and the controller share between windows.
#pragma once

#include "waveform/models/cell/vran/messages.h"
#include "waveform/models/cell/vran/topology/ran.h"

// The controller's decisions that are in force for a flow. It is stored between exchanges.
typedef struct {
    double share;
    uint32_t vcu_ready_slot, vdu_ready_slot; // from which each works again after a move
    ws_placement_t placement;
    uint16_t quota_prbs;
    uint32_t unused;
} ws_flow_state_t;

_Static_assert(sizeof(ws_flow_state_t) == 24, "no padding");

// The work that has come to a resource in a window.
typedef struct {
    double done, dropped;
} ws_work_t;
