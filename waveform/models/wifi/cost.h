// A rough time for one packet on a recent core. It sets the default block size, so it is part of
// the model's revision.
#pragma once

#include "waveform/models/wifi/abstraction.h"
#include "waveform/models/wifi/chain.h"

double ws_wifi_packet_cost_ns(const ws_wifi_config_t *config, ws_fidelity_t fidelity);
