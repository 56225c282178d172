// How the controller `adaptive` divides each RU's PRBs among the slices.
#pragma once

#include "waveform/models/cell/vran/control/controller.h"

// Sets the share of every flow. `smoothed` has the means over about half a placement period.
void ws_adapt_shares(const ws_observation_t *observation, const ws_observation_t *smoothed,
                     ws_action_t *actions);
