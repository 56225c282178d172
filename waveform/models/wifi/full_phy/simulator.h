// One point at `fidelity = full`, ready to simulate blocks. It gives the coding chain its scrambled
// payloads and the transceiver to send them through, and counts the errors after descrambling.
#pragma once

#include "waveform/ldpc/decoder.h"
#include "waveform/model.h"
#include "waveform/models/wifi/full_phy/survey.h"
#include "waveform/models/wifi/mimo/mimo_link.h"
#include "waveform/models/wifi/ppdu/packet.h"

typedef struct {
    ws_wifi_packet_t packet;
    ws_mimo_link_config_t mimo_link;
    ws_ldpc_rule_t rule;
    uint16_t max_iterations;
    uint64_t block_frames;
    bool has_survey;
    ws_survey_t survey;
} ws_wifi_config_t;

typedef struct ws_wifi_simulator ws_wifi_simulator_t;

// Creates the simulator of a configuration.
ws_wifi_simulator_t *ws_wifi_simulator_new(const ws_wifi_config_t *config);

// Frees the simulator, which may be NULL.
void ws_wifi_simulator_destroy(ws_wifi_simulator_t *simulator);

// Simulates a block, and fills in its tally.
void ws_wifi_simulate(ws_wifi_simulator_t *simulator, const ws_block_t *block);
