// Moving UEs: updating their links along their paths, RSRP measurements, event A3 and handover.
#pragma once

#include "waveform/models/cell/state/network.h"

// Sets up a UE that is new to the station: its links, its handover candidates and its first CQI.
void ws_mobility_attach(ws_network_t *network, ws_ue_t *ue);

// Takes one RSRP measurement, after updating the links if that is due. Sets the UE's `reported_ru`
// once a neighbour has met event A3 for the time to trigger.
void ws_mobility_measure(ws_network_t *network, ws_ue_t *ue);

// Counts the handover to `reported_ru`, ends the UE's HARQ processes and marks it as leaving.
void ws_mobility_hand_over(ws_network_t *network, ws_ue_t *ue);

// Returns the number of measurements between two updates of a UE's links, or 0 if UEs with this
// kind of motion stand still.
uint32_t ws_mobility_link_update_period(const ws_cell_settings_t *settings, size_t motion);
