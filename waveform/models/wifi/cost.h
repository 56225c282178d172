// Estimates the time that a packet takes to simulate. The estimate sets the default `block_frames`,
// so changing it changes results and needs a new revision of the model.
#pragma once

#include "waveform/models/wifi/abstraction/abstraction.h"
#include "waveform/models/wifi/full_phy/simulator.h"

// Returns a rough time for one packet at this fidelity, on a recent core.
double ws_wifi_packet_cost_ns(const ws_wifi_config_t *config, ws_wifi_fidelity_t fidelity);
