// The fidelities other than `full`. A packet gets an effective SINR, by a mapping of its tones'
// SINRs or straight from a fitted distribution, and is lost with the chance that the AWGN table has
// there.
#pragma once

#include "waveform/dsp/modem.h"
#include "waveform/l2s/log_sgn.h"
#include "waveform/l2s/per_table.h"
#include "waveform/model.h"
#include "waveform/models/wifi/mimo/mimo_link.h"

typedef enum { WS_WIFI_FULL_PHY, WS_WIFI_EESM, WS_WIFI_RBIR, WS_WIFI_LOG_SGN } ws_wifi_fidelity_t;

typedef struct {
    ws_wifi_fidelity_t fidelity;
    uint64_t block_frames;
    const ws_per_table_t *awgn; // read only while the abstraction is made
    double length_ratio;        // of the payload to the table's
    double table_shift_db;      // how much more SINR this payload's real code rate needs

    // EESM and RBIR.
    ws_mimo_link_config_t mimo_link;
    ws_modulation_t modulation;
    double alpha, beta;

    // Log-SGN. With `interferers` at 0, `wanted` is the whole effective SINR.
    ws_log_sgn_mixture_t wanted, interferer;
    size_t interferers;
    double theta;
} ws_wifi_abstraction_config_t;

typedef struct ws_wifi_abstraction ws_wifi_abstraction_t;

ws_wifi_abstraction_t *ws_wifi_abstraction_new(const ws_wifi_abstraction_config_t *config);
void ws_wifi_abstraction_destroy(ws_wifi_abstraction_t *abstraction);
void ws_wifi_abstraction_run(ws_wifi_abstraction_t *abstraction, const ws_block_t *block);
