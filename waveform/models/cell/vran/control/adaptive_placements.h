// How the controller `adaptive` moves vCUs and vDUs away from overloaded links and servers.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"

// Changes the placements of the flows that are to move. `smoothed` has the means over about half a
// placement period.
void ws_adapt_placements(const ws_observation_t *smoothed, ws_action_t *actions);
