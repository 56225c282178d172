// The keys of model `nr`.
#pragma once

#include "common/params.h"

typedef enum {
    WS_NR_TEST,
    WS_NR_DIRECTION,
    WS_NR_WAVEFORM,
    WS_NR_SCS_KHZ,
    WS_NR_PRBS,
    WS_NR_FIRST_PRB,
    WS_NR_LINK_ADAPTATION,
    WS_NR_MCS_TABLE,
    WS_NR_MCS,
    WS_NR_BLER_TARGET,
    WS_NR_LAYERS,
    WS_NR_TX_ANTENNAS,
    WS_NR_RX_ANTENNAS,
    WS_NR_PANEL_ROWS,
    WS_NR_CHANNEL,
    WS_NR_PROFILE,
    WS_NR_DELAY_SPREAD_NS,
    WS_NR_DOPPLER_HZ,
    WS_NR_CORRELATION,
    WS_NR_INR_DB,
    WS_NR_INTERFERER_DELAY_US,
    WS_NR_INTERFERER_OFFSET_HZ,
    WS_NR_PRECODER,
    WS_NR_PRG_PRBS,
    WS_NR_CSI_PERIOD_SLOTS,
    WS_NR_CSI_DELAY_SLOTS,
    WS_NR_ESTIMATOR,
    WS_NR_DETECTOR,
    WS_NR_ITERATIONS,
    WS_NR_TRANSMISSIONS,
    WS_NR_REDUNDANCY_VERSIONS,
    WS_NR_HARQ_PROCESSES,
    WS_NR_LIMITED_BUFFER,
    WS_NR_FIRST_SYMBOL,
    WS_NR_SYMBOLS,
    WS_NR_DMRS_ADDITIONAL,
    WS_NR_CDM_GROUPS,
    WS_NR_TBS_OVERHEAD,
    WS_NR_TDD_PATTERN,
    WS_NR_SPECIAL_SYMBOLS,
    WS_NR_IDLE_SLOT,
    WS_NR_RESERVED,
    WS_NR_RESERVED_SLOTS,
    WS_NR_RESERVED_SYMBOLS,
    WS_NR_RESERVED_SUBCARRIERS,
    WS_NR_EVM_PERCENT,
    WS_NR_FREQUENCY_OFFSET_HZ,
    WS_NR_FREQUENCY_TRACKING,
    WS_NR_TIMING_OFFSET_NS,
    WS_NR_PHASE_NOISE_DBC_HZ,
    WS_NR_PHASE_NOISE_CORNER_KHZ,
    WS_NR_PTRS,
    WS_NR_PTRS_SYMBOLS,
    WS_NR_PTRS_PRBS,
    WS_NR_BACKOFF_DB,
    WS_NR_RAPP_SMOOTHNESS,
    WS_NR_DOMAIN,
    WS_NR_SNR_DB,
    WS_NR_BLOCK_FRAMES,
    WS_NR_KEY_COUNT
} ws_nr_key_t;

// The choices that have no type of their own. A key that is `off` or `on` is 0 or 1.
enum { WS_NR_DOWNLINK, WS_NR_UPLINK };
enum { WS_NR_CP_OFDM, WS_NR_DFT_S_OFDM };
enum { WS_NR_PRG_2, WS_NR_PRG_4, WS_NR_PRG_WIDEBAND };
enum { WS_NR_RESERVED_OFF, WS_NR_RESERVED_SOME_SLOTS, WS_NR_RESERVED_ALL_SLOTS };
enum { WS_NR_FREQUENCY_DOMAIN, WS_NR_TIME_DOMAIN };
typedef enum { WS_NR_RANDOM, WS_NR_TYPE_1, WS_NR_SVD, WS_NR_NO_PRECODER } ws_nr_precoder_t;

enum { WS_NR_MAX_PROCESSES = 32 };

extern const ws_param_t ws_nr_params[WS_NR_KEY_COUNT];

// Returns the value of an integer or a choice, or 0 if it is unset.
static inline size_t ws_nr_size(const ws_params_t *params, ws_nr_key_t key) {
    return ws_params_is_set(params, key) ? (size_t)ws_params_integer(params, key) : 0;
}

// Returns the value of a real number, or 0 if it is unset.
static inline double ws_nr_real(const ws_params_t *params, ws_nr_key_t key) {
    return ws_params_is_set(params, key) ? ws_params_real(params, key) : 0;
}

// Gives an integer or a choice this value if it is unset.
void ws_nr_default(ws_params_t *params, ws_nr_key_t key, size_t value);

// Gives a key the value of this valid text if it is unset.
void ws_nr_default_text(ws_params_t *params, ws_nr_key_t key, const char *text);
