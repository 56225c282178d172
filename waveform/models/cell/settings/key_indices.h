// The index of each sweep key of model `cell` in ws_cell_params, the table of keys/params.c.
#pragma once

#include "waveform/models/cell/settings/settings.h"

// The keys of a band, as offsets from its count of RUs: RUS, SMALL_RUS or MMWAVE_RUS.
enum { BAND_RUS, BAND_CARRIER_GHZ, BAND_PRBS, BAND_POWER_DBM, BAND_HEIGHT_M, BAND_OFFSET_DB };

// The keys of a slice, as offsets from its share.
enum {
    SLICE_SHARE,
    SLICE_DELAY_MS,
    SLICE_RATE_MBPS,
    SLICE_RELIABILITY,
    SLICE_APP,
    SLICE_VCU,
    SLICE_VDU,
    SLICE_KEYS
};

// The keys of the rush hour or the crowd, as offsets from its share.
enum { SURGE_SHARE, SURGE_START_S, SURGE_END_S, SURGE_TRAFFIC, SURGE_KEYS };

enum {
    SCENARIO,
    FIDELITY,
    LAYOUT,
    SITES,
    ISD_M,
    RUS,
    CARRIER_GHZ,
    PRBS,
    POWER_DBM,
    HEIGHT_M,
    SMALL_RUS,
    SMALL_CARRIER_GHZ,
    SMALL_PRBS,
    SMALL_POWER_DBM,
    SMALL_HEIGHT_M,
    SMALL_OFFSET_DB,
    MMWAVE_RUS,
    MMWAVE_CARRIER_GHZ,
    MMWAVE_PRBS,
    MMWAVE_POWER_DBM,
    MMWAVE_HEIGHT_M,
    MMWAVE_OFFSET_DB,
    SCS_KHZ,
    ELEMENTS,
    TILT_DEG,
    NOISE_FIGURE_DB,
    INTERFERERS,
    UES_PER_RU,
    MIN_DISTANCE_M,
    INDOOR_SHARE,
    HIGH_LOSS_SHARE,
    DRIVING_SHARE,
    STATIC_SHARE,
    WALKING_KMH,
    DRIVING_KMH,
    FADING,
    DELAY_SPREAD_NS,
    TRAFFIC,
    TRAFFIC_SHARES,
    FTP_MBPS,
    FILE_BYTES,
    VIDEO_MBPS,
    VIDEO_BUDGET_MS,
    IOT_PERIOD_S,
    RUSH_SHARE,
    CROWD_SHARE = RUSH_SHARE + SURGE_KEYS,
    CROWD_X_M = CROWD_SHARE + SURGE_KEYS,
    CROWD_Y_M,
    CROWD_RADIUS_M,
    RAMP_S,
    SCHEDULER,
    MCS_TABLE,
    DATA_RES,
    CQI_PERIOD_SLOTS,
    CQI_DELAY_SLOTS,
    CQI_PREDICTOR,
    CQI_HISTORY,
    BLER_TARGET,
    TRANSMISSIONS,
    HARQ_DELAY_SLOTS,
    HYSTERESIS_DB,
    TIME_TO_TRIGGER_MS,
    FILTER_K,
    HANDOVER_GAP_MS,
    CONTROLLER,
    CONTROL_PERIOD_MS,
    PLACEMENT_PERIOD_S,
    MOVE_GAP_MS,
    LENDING,
    FULL_BUFFER_SLICE, // and one for each further service
    EMBB_SHARE = FULL_BUFFER_SLICE + WS_SERVICES,
    URLLC_SHARE = EMBB_SHARE + SLICE_KEYS,
    MMTC_SHARE = URLLC_SHARE + SLICE_KEYS,
    TOPOLOGY = MMTC_SHARE + SLICE_KEYS,
    LOCAL_OFFICES,
    CENTRAL_CORES,
    LOCAL_CORES,
    SITE_CORES,
    LOCAL_LINK_GBPS,
    SITE_LINK_GBPS,
    LOCAL_LINK_MS,
    SITE_LINK_MS,
    BUFFER_MS,
    FRONTHAUL_LIMIT_MS,
    VCU_CORE_US,
    VDU_CORE_US,
    SLOTS,
    WARMUP_SLOTS,
    WINDOW_SLOTS,
    SHARD_RUS,
    REPLICAS,
    CODE_TIMEOUT_S,
    PARAM_COUNT
};

// Returns the index of a slice's key, such as SLICE_SHARE.
static inline size_t ws_slice_key(size_t slice, size_t key) {
    return EMBB_SHARE + slice * SLICE_KEYS + key;
}

// Returns the index of the key of WS_RUSH or WS_CROWD that gives its share of the UEs. Its other
// keys follow that one.
static inline size_t ws_surge_first_key(size_t surge) {
    return RUSH_SHARE + surge * SURGE_KEYS;
}
