// The scheduler: which UE gets how many PRBs, and with which MCS.
#pragma once

#include "waveform/models/cell/state/network.h"

// Schedules the station's transport blocks for the next slot, and returns how many PRBs they use.
uint32_t ws_schedule(ws_network_t *network);
