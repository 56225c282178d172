// With a `cqi_predictor`, each report is scored against the CQI that was in use, and joins its UE's
// history. An agent then replaces it by what it expects of the next.
#pragma once

#include "waveform/models/cell/state/network.h"

// For a UE that is new to the station, after its first report.
void ws_predictor_attach(ws_network_t *network, ws_ue_t *ue);

// After each later report.
void ws_predictor_note(ws_network_t *network, ws_ue_t *ue);

// Asks the agent, if there is one, about the UEs that have reported in this slot.
bool ws_predictor_run(ws_network_t *network, const ws_block_t *block, ws_error_t *error);
