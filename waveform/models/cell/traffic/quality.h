// What the slices' packets experience, and whether a UE meets its slice's targets.
#pragma once

#include "waveform/models/cell/state/network.h"

// Each acts at the end of the slot.
void ws_quality_count_bytes(ws_network_t *network, ws_ue_t *ue, uint32_t delivered_bytes);
void ws_quality_count_arrival(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet);
void ws_quality_count_drop(ws_network_t *network, ws_ue_t *ue, size_t slice_counter);

// For a packet that was sent in the warm-up and ends after it, so that the packets still add up.
void ws_quality_carry_over(ws_network_t *network, const ws_ue_t *ue, uint32_t packets,
                           uint32_t bytes);
void ws_quality_end_warmup(ws_network_t *network, ws_ue_t *ue);

// For a packet that is in the transport network at the end of the replica.
void ws_quality_count_stranded(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet);

// At the end of the window: judges the UE if a row of the time series or the replica ends too.
void ws_quality_judge(ws_network_t *network, ws_ue_t *ue);
