// Runs the controller: gathers its measurements, checks its actions and carries them out.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"
#include "waveform/models/cell/vran/transport/meters.h"
#include "waveform/models/cell/vran/transport/transport.h"

// The sums of a flow's reports since the controller's last call.
typedef struct {
    uint64_t stream_bytes, delivered_bytes;
    uint64_t used_prbs, used_prbs_squared, wanted_prbs;
    uint64_t ended_packets, missed_packets;
} ws_flow_sums_t;

// All members from `flows` on are stored between exchanges.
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

// Returns whether a state that was loaded from stored bytes has valid values.
bool ws_control_makes_sense(const ws_control_state_t *control);

// Adds a window's reports to the sums. `prbs` has the used PRBs of each flow in each slot.
void ws_control_measure(ws_control_state_t *control, const ws_ru_report_t *reports,
                        const uint16_t *prbs);

// Calls the controller if a control period has ended before this window, carries out its actions
// and adds to `moves`. Fails if the controller fails or breaks the rules of controller.h. The last
// exchange calls only an agent with WS_SEES_THE_END, and ignores its actions.
bool ws_control_act(ws_control_state_t *control, const ws_exchange_t *exchange,
                    const ws_ru_report_t *reports, uint64_t moves[WS_SLICES], ws_error_t *error);
