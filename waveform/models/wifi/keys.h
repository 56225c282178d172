// The keys of model `wifi`.
#pragma once

#include "common/params.h"

enum {
    BANDWIDTH_MHZ,
    ALLOCATION,
    USER,
    MCS,
    CODING,
    PAYLOAD_BYTES,
    GUARD_INTERVAL_US,
    TX_ANTENNAS,
    RX_ANTENNAS,
    STREAMS,
    CHANNEL,
    DISTANCE_M,
    INTERFERERS,
    INR_DB,
    SIR_DB,
    EQUALIZER,
    DECODER,
    ITERATIONS,
    FIDELITY,
    CALIBRATION,
    LOG_SGN_FORM,
    BETA,
    LISTEN_TO,
    SURVEY_DB,
    SNR_DB,
    BLOCK_FRAMES,
    PARAM_COUNT
};

enum { CODING_LDPC, CODING_BCC };
enum { CHANNEL_AWGN, CHANNEL_TGAX_A };
enum { EQUALIZER_MMSE, EQUALIZER_UNBIASED_MMSE };
enum { FORM_LOW_STORAGE, FORM_DIRECT };
enum { LISTEN_TO_OWN, LISTEN_TO_INTERFERER };
enum { WS_WIFI_REVISION = 1 };
enum { DEFAULT_PAYLOAD_BYTES = 1000 };

extern const ws_param_t ws_wifi_params[PARAM_COUNT];

// It says how a link is simulated, not what link it is.
static inline bool ws_wifi_is_fidelity_key(size_t key) {
    return key == FIDELITY || key == CALIBRATION || key == LOG_SGN_FORM || key == BETA ||
           key == LISTEN_TO || key == SURVEY_DB;
}
