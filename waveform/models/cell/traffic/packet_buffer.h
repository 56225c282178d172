// The packets that wait for a UE at its RU. All that these functions do counts as done at the end
// of the current slot.
#pragma once

#include "waveform/models/cell/state/network.h"

// Adds the packets that the UE's service has sent in this slot, and counts them as offered.
void ws_packet_buffer_take_arrivals(ws_network_t *network, ws_ue_t *ue);

// Adds `bytes` of full-buffer traffic as one packet, and counts it as offered.
void ws_packet_buffer_fill(ws_network_t *network, ws_ue_t *ue, uint32_t bytes);

// Adds a packet that has been counted as offered already, or drops it if the buffer is full.
void ws_packet_buffer_push(ws_network_t *network, ws_ue_t *ue, ws_packet_t packet);

// Drops the unsent packets that are older than their service's delay budget. The buffer must not
// be empty.
void ws_packet_buffer_expire(ws_network_t *network, ws_ue_t *ue);

// Counts the next `bytes` as received by the UE, and removes the packets that they complete.
void ws_packet_buffer_deliver(ws_network_t *network, ws_ue_t *ue, uint32_t bytes);

// Counts a dropped packet. `slice_counter` is WS_SLICE_RADIO_DROPS or WS_SLICE_TRANSPORT_DROPS.
void ws_packet_buffer_count_drop(ws_network_t *network, ws_ue_t *ue, uint32_t bytes,
                                 size_t slice_counter);
