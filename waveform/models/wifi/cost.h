// A rough time for one packet on a recent core. It sets the default block size, so it is part of
// the model's revision.
#pragma once

#include "waveform/models/wifi/abstraction/abstraction.h"
#include "waveform/models/wifi/full_phy/simulator.h"

double ws_wifi_packet_cost_ns(const ws_wifi_config_t *config, ws_wifi_fidelity_t fidelity);
