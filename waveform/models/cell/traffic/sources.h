// The packets that a UE's service sends.
#pragma once

#include "waveform/models/cell/state/station.h"

// Sets the time of the UE's next packet. It is for a new UE; the two below keep it up.
void ws_traffic_plan_arrival(const ws_cell_settings_t *settings, ws_draw_key_t key,
                             ws_ue_state_t *state);

ws_packet_t ws_traffic_next(const ws_cell_settings_t *settings, ws_draw_key_t key,
                            ws_ue_state_t *state);

// Appends a ws_offer_t for each packet before the slot.
void ws_traffic_offer(const ws_cell_settings_t *settings, ws_draw_key_t key, ws_ue_state_t *state,
                      uint32_t end_slot, ws_buffer_t *offers);

// Of all UEs, while the rush hour and the crowd last.
double ws_traffic_most_packets_per_s(const ws_cell_settings_t *settings);
