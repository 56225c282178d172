// What a UE receives in the current slot: the SINR of each PRB, and the CQI that follows from it.
#pragma once

#include "waveform/models/cell/state/network.h"

// Prepares the window for the station that has just been loaded: the speed of the fading in its
// band, and the load of the lumped interferers in each slot.
void ws_reception_prepare(ws_network_t *network);

// Writes the UE's linear SINR on `prbs` PRBs. `first_prb` counts from the PRB at which the station
// starts to fill its band. `sinr` needs room for WS_PRB_PADDING more.
void ws_reception_sinr(const ws_network_t *network, const ws_ue_t *ue, uint32_t first_prb,
                       uint32_t prbs, float *sinr);

// Measures the UE's wideband CQI into `next_cqi`, and moves its previous report to `cqi`.
void ws_reception_report_cqi(const ws_network_t *network, ws_ue_t *ue);
