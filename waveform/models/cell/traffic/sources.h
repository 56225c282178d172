// The traffic models: when each service sends a packet, and how large that is.
#pragma once

#include "waveform/models/cell/state/station.h"

// Sets the tick of the UE's next packet. Call it once for a new UE; taking a packet plans the next.
void ws_traffic_plan_arrival(const ws_cell_settings_t *settings, ws_draw_key_t key,
                             ws_ue_state_t *state);

// Returns the UE's next packet, and plans the one after it.
ws_packet_t ws_traffic_next(const ws_cell_settings_t *settings, ws_draw_key_t key,
                            ws_ue_state_t *state);

// Takes the UE's packets before `end_slot`, and appends a ws_offer_t for each.
void ws_traffic_offer(const ws_cell_settings_t *settings, ws_draw_key_t key, ws_ue_state_t *state,
                      uint32_t end_slot, ws_buffer_t *offers);

// Returns the mean packet rate of all UEs together while both the rush hour and the crowd last.
double ws_traffic_most_packets_per_s(const ws_cell_settings_t *settings);
