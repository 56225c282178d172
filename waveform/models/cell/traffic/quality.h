// Quality of service in a virtual RAN: the slices' delays and losses, and whether each UE meets its
// slice's targets. All that is counted here happens at the end of the current slot.
#pragma once

#include "waveform/models/cell/state/network.h"

// Counts bytes that were delivered to a UE.
void ws_quality_count_bytes(ws_network_t *network, ws_ue_t *ue, uint32_t delivered_bytes);

// Counts a packet that was delivered whole, as on time or late, and records its delays.
void ws_quality_count_arrival(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet);

// Counts a dropped packet in `slice_counter`, and against its UE.
void ws_quality_count_drop(ws_network_t *network, ws_ue_t *ue, size_t slice_counter);

// Counts as offered the packets that were sent in the warm-up and end after it, so that the totals
// still add up.
void ws_quality_carry_over(ws_network_t *network, const ws_ue_t *ue, uint32_t packets,
                           uint32_t bytes);

// Carries over a UE's buffered packets at the end of the warm-up, and starts its score anew.
void ws_quality_end_warmup(ws_network_t *network, ws_ue_t *ue);

// Counts a packet that is still in the transport network at the end of the replica.
void ws_quality_count_stranded(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet);

// Counts whether the UE has met its target, if the window that is ending also ends a row of the
// time series or the replica.
void ws_quality_judge(ws_network_t *network, ws_ue_t *ue);
