// CQI prediction. With a `cqi_predictor`, each report is scored against the CQI that was in use,
// and is added to its UE's history. An agent then replaces the report by its prediction of the next
// one.
#pragma once

#include "waveform/models/cell/state/network.h"

// Starts the history of a UE that is new to the station, from its first report.
void ws_predictor_attach(ws_network_t *network, ws_ue_t *ue);

// Scores a later report of the UE, and adds it to the history if there is an agent.
void ws_predictor_note(ws_network_t *network, ws_ue_t *ue);

// Asks the agent, if there is one, about the UEs that have reported in this slot.
bool ws_predictor_run(ws_network_t *network, const ws_block_t *block, ws_error_t *error);
