// Sending transport blocks: block errors, HARQ with Chase combining, and the outer loop of link
// adaptation.
#pragma once

#include "waveform/models/cell/state/network.h"

// Sends the transport blocks that are due in this slot. Each is delivered, due again or given up.
void ws_mac_transmit(ws_network_t *network);

// Ends the station's HARQ process at `index`, and returns its bytes to the UE's packet buffer.
void ws_mac_abandon_process(ws_network_t *network, size_t index);

// Ends all HARQ processes of a UE, and returns their bytes to its packet buffer.
void ws_mac_abandon_ue(ws_network_t *network, ws_ue_t *ue);
