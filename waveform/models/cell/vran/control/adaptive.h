// The two halves of the controller `adaptive`; docs/vran.md gives their rules.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"

// In `smoothed`, the views are means over about half a placement period.
void ws_adapt_shares(const ws_observation_t *observation, const ws_observation_t *smoothed,
                     ws_action_t *actions);
void ws_adapt_placements(const ws_observation_t *smoothed, ws_action_t *actions);
