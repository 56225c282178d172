// Between the network and its controller: what is measured for it, and what its actions do.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"
#include "waveform/models/cell/vran/transport/meters.h"
#include "waveform/models/cell/vran/transport/transport.h"

// Of a flow at its RU, since the controller's last call. It travels.
typedef struct {
    uint64_t stream_bytes, delivered_bytes;
    uint64_t used_prbs, used_prbs_squared, wanted_prbs;
    uint64_t ended_packets, missed_packets;
} ws_flow_sums_t;

// All but the first three travel.
typedef struct {
    const ws_ran_t *ran;
    ws_controller_fn *controller; // or NULL
    ws_agent_t agent;
    ws_flow_state_t *flows;
    ws_offered_t *offered;
    ws_flow_sums_t *sums;
    ws_meter_t *meters;
    ws_buffer_t memory;
} ws_control_state_t;

// Sets the shares and placements that the keys give.
void ws_control_start(ws_control_state_t *control);
bool ws_control_makes_sense(const ws_control_state_t *control);

// Adds a window's reports, with the PRBs of each flow and slot.
void ws_control_measure(ws_control_state_t *control, const ws_ru_report_t *reports,
                        const uint16_t *prbs);

// Calls the controller if a period has ended before this window, and counts its moves. Fails if it
// does, or if it breaks the rules of controller.h. At the last exchange it calls only an agent that
// wants to see the end, and drops its actions.
bool ws_control_act(ws_control_state_t *control, const ws_exchange_t *exchange,
                    const ws_ru_report_t *reports, uint64_t moves[WS_SLICES], ws_error_t *error);
