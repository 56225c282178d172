// The sweep keys of model `wifi`.
#pragma once

#include "common/params.h"

// Indices into ws_wifi_params.
enum {
    WS_WIFI_KEY_BANDWIDTH_MHZ,
    WS_WIFI_KEY_ALLOCATION,
    WS_WIFI_KEY_USER,
    WS_WIFI_KEY_MCS,
    WS_WIFI_KEY_CODING,
    WS_WIFI_KEY_PAYLOAD_BYTES,
    WS_WIFI_KEY_GUARD_INTERVAL_US,
    WS_WIFI_KEY_TX_ANTENNAS,
    WS_WIFI_KEY_RX_ANTENNAS,
    WS_WIFI_KEY_STREAMS,
    WS_WIFI_KEY_CHANNEL,
    WS_WIFI_KEY_DISTANCE_M,
    WS_WIFI_KEY_INTERFERERS,
    WS_WIFI_KEY_INR_DB,
    WS_WIFI_KEY_SIR_DB,
    WS_WIFI_KEY_EQUALIZER,
    WS_WIFI_KEY_DECODER,
    WS_WIFI_KEY_ITERATIONS,
    WS_WIFI_KEY_FIDELITY,
    WS_WIFI_KEY_CALIBRATION,
    WS_WIFI_KEY_LOG_SGN_FORM,
    WS_WIFI_KEY_BETA,
    WS_WIFI_KEY_LISTEN_TO,
    WS_WIFI_KEY_SURVEY_DB,
    WS_WIFI_KEY_SNR_DB,
    WS_WIFI_KEY_BLOCK_FRAMES,
    WS_WIFI_KEY_COUNT
};

// The choices of `coding`, `channel`, `equalizer`, `log_sgn_form` and `listen_to`.
enum { WS_WIFI_CODING_LDPC, WS_WIFI_CODING_BCC };
enum { WS_WIFI_CHANNEL_AWGN, WS_WIFI_CHANNEL_TGAX_A };
enum { WS_WIFI_EQUALIZER_MMSE, WS_WIFI_EQUALIZER_UNBIASED_MMSE };
enum { WS_WIFI_FORM_LOW_STORAGE, WS_WIFI_FORM_DIRECT };
enum { WS_WIFI_LISTEN_TO_OWN, WS_WIFI_LISTEN_TO_INTERFERER };

enum { WS_WIFI_REVISION = 1 };
enum { WS_WIFI_DEFAULT_PAYLOAD_BYTES = 1000 };

extern const ws_param_t ws_wifi_params[WS_WIFI_KEY_COUNT];

// Returns whether the key only says how a link is simulated, and not which link it is.
static inline bool ws_wifi_is_fidelity_key(size_t key) {
    return key == WS_WIFI_KEY_FIDELITY || key == WS_WIFI_KEY_CALIBRATION ||
           key == WS_WIFI_KEY_LOG_SGN_FORM || key == WS_WIFI_KEY_BETA ||
           key == WS_WIFI_KEY_LISTEN_TO || key == WS_WIFI_KEY_SURVEY_DB;
}
