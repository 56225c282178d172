// The PHY abstractions, which are the fidelities other than `full`. Each packet gets one effective
// SINR: EESM and RBIR compute it from the tones' SINRs, and log-SGN draws it from a fitted
// distribution. The packet is then lost with the PER that the AWGN table has at that SINR.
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
    double length_ratio;        // the payload's length over that of the AWGN table
    double table_shift_db;      // how much more SINR this payload's real code rate needs

    // EESM and RBIR.
    ws_mimo_link_config_t mimo_link;
    ws_modulation_t modulation;
    double alpha, beta;

    // Log-SGN. In the low-storage form, `wanted` is the effective SNR and `interferer` the
    // effective INR of each interferer. Otherwise `interferers` is 0, and `wanted` is the effective
    // SINR.
    ws_log_sgn_mixture_t wanted, interferer;
    size_t interferers;
    double theta;
} ws_wifi_abstraction_config_t;

typedef struct ws_wifi_abstraction ws_wifi_abstraction_t;

// Creates the abstraction of a configuration.
ws_wifi_abstraction_t *ws_wifi_abstraction_new(const ws_wifi_abstraction_config_t *config);

// Frees the abstraction, which may be NULL.
void ws_wifi_abstraction_destroy(ws_wifi_abstraction_t *abstraction);

// Simulates a block, and fills in its tally.
void ws_wifi_abstraction_run(ws_wifi_abstraction_t *abstraction, const ws_block_t *block);
