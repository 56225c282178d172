// The CQI reports that need not be computed. A report steers only the slots until the next one
// takes effect, and most UEs have nothing to receive in those. Leaving it out changes no result.
#pragma once

#include "waveform/models/cell/state/network.h"

// Notes which UEs will soon get a packet from the transport network. With a virtual RAN, call it
// in every slot, before ws_idle_reports.
void ws_idle_reports_look_ahead(const ws_network_t *network);

// Returns how many of a UE's reports in a row are sure to steer nothing, from the one that is due
// in this slot.
uint32_t ws_idle_reports(const ws_network_t *network, const ws_ue_t *ue);
