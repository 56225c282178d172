// The settings of a point: the values of its keys, in the units that the simulation counts in.
#pragma once

#include "waveform/model.h"
#include "waveform/models/cell/settings/slices.h"
#include "waveform/models/cell/settings/xy.h"

#include <math.h>

enum {
    WS_CELL_MAX_RUS = 30000, // a link names its RU in 15 bits
    WS_CELL_MAX_UES = 2000000,
    WS_CELL_MAX_PRBS = 275,
    WS_CELL_MAX_INTERFERERS = 2047,
    WS_CELL_MAX_HARQ_DELAY_SLOTS = 32,
    WS_CELL_MAX_SLOTS = 100000000,
    WS_CELL_MAX_WINDOW_SLOTS = 2000,
    WS_CELL_LOWEST_SITE_M = 2,
    WS_CELL_HIGHEST_SITE_M = 150,
    WS_CELL_OFFICE_RUS = 36,
    WS_TICKS_PER_SLOT = 16, // packets arrive on this finer clock
};

// These enums are in the order of their keys' choices.
typedef enum { WS_UMA, WS_UMI, WS_RMA, WS_INH } ws_scenario_t;
enum { WS_FIDELITY_FULL, WS_FIDELITY_GEOMETRY };
typedef enum { WS_LAYOUT_HEX, WS_LAYOUT_OFFICE, WS_LAYOUT_DENSE, WS_LAYOUT_FILE } ws_site_plan_t;
typedef enum { WS_ROUND_ROBIN, WS_PROPORTIONAL_FAIR, WS_MAX_RATE } ws_scheduler_t;
enum {
    WS_SERVICE_FULL_BUFFER,
    WS_SERVICE_FTP,
    WS_SERVICE_VIDEO,
    WS_SERVICE_V2X,
    WS_SERVICE_IOT,
    WS_SERVICES,
    WS_TRAFFIC_MIXED = WS_SERVICES
};

enum { WS_NO_PREDICTOR, WS_PREDICTOR_DELAYED, WS_PREDICTOR_AGENT };

enum { WS_BAND_MACRO, WS_BAND_SMALL, WS_BAND_MMWAVE, WS_BANDS };
enum { WS_STATIC, WS_WALKING, WS_DRIVING, WS_MOTIONS };

// The PRBs of one band that another band also sends in.
typedef struct {
    uint32_t first_prb, prbs;
    double share; // of the band's PRBs
} ws_overlap_t;

typedef struct {
    uint32_t rus, prbs;
    ws_scenario_t scenario;
    double carrier_ghz, power_dbm, height_m, offset_db;
    double occupied_hz, channel_hz;  // the PRBs, and the channel with its guards
    ws_overlap_t overlaps[WS_BANDS]; // with each band, itself included
} ws_band_t;

// A surge is a group of UEs that have traffic only for a time: the rush hour or the crowd. Its UEs
// have the highest ids, and the crowd's come last.
enum { WS_RUSH, WS_CROWD, WS_SURGES };

typedef struct {
    uint32_t first_ue, ues;
    double start_s, end_s;
    uint8_t service; // or WS_TRAFFIC_MIXED
} ws_surge_t;

typedef struct {
    ws_scenario_t scenario;
    bool is_geometry;
    ws_site_plan_t site_plan;
    double isd_m, tilt_deg, noise_figure_db, scs_hz, slot_s;
    uint32_t elements;
    ws_band_t bands[WS_BANDS];
    uint32_t rus, ues, interferers;

    double min_distance_m, indoor_share, high_loss_share, driving_share, static_share;
    double speed_m_per_s[WS_MOTIONS];
    bool has_fading;
    double delay_spread_s;

    double service_shares[WS_SERVICES];
    double ftp_gap_ticks, iot_gap_ticks, video_frame_bytes;
    uint32_t file_bytes;
    uint32_t budget_ticks[WS_SERVICES]; // the delay after which a packet is dropped; 0: never
    bool has_service[WS_SERVICES];
    ws_surge_t surges[WS_SURGES];
    double ramp_s, crowd_radius_m;
    ws_xy_t crowd_m; // in the coordinates of a sites file

    ws_vran_settings_t vran;
    uint8_t slice_of[WS_SERVICES]; // without a controller, the first slice has everything

    ws_scheduler_t scheduler;
    uint32_t mcs_table, data_res, cqi_period_slots, cqi_delay_slots;
    bool scores_cqi;      // with any cqi_predictor
    uint32_t cqi_history; // 0 without an agent
    uint32_t transmissions, harq_delay_slots;
    double bler_target;

    double hysteresis_db, filter_weight;
    uint32_t measurement_slots, trigger_slots, handover_gap_slots, ping_pong_slots;

    uint32_t slots, warmup_slots, window_slots, windows, windows_per_row;
    uint32_t shard_rus, shards;
} ws_cell_settings_t;

// Returns the settings of a point whose keys are resolved.
ws_cell_settings_t ws_cell_settings(const ws_params_t *params);

// Returns the tiers in which the keys make a slice's vCUs and vDUs start.
ws_placement_t ws_slice_placement(const ws_params_t *params, size_t slice);

// Returns the number of ticks in a second.
static inline double ws_ticks_per_s(const ws_cell_settings_t *settings) {
    return WS_TICKS_PER_SLOT / settings->slot_s;
}

// Returns the length of a tick.
static inline double ws_tick_ms(const ws_cell_settings_t *settings) {
    return 1000.0 / WS_TICKS_PER_SLOT * settings->slot_s;
}

// Returns the number of PRBs that the whole network has in a slot.
static inline double ws_prbs_of_all_rus(const ws_cell_settings_t *settings) {
    double prbs = 0;
    for (const ws_band_t *band = settings->bands; band < settings->bands + WS_BANDS; band++)
        prbs += (double)band->rus * band->prbs;
    return prbs;
}

// Returns whether the point has a virtual RAN, which it does with any controller.
static inline bool ws_has_vran(const ws_cell_settings_t *settings) {
    return settings->vran.controller != WS_NO_CONTROLLER;
}

// Returns a duration as the nearest number of slots.
static inline uint32_t ws_slots_of(const ws_cell_settings_t *settings, double duration_s) {
    return (uint32_t)fmin(round(duration_s / settings->slot_s), UINT32_MAX);
}

// Returns the slot at which a window starts. Beyond the last window, returns the end of the
// replica.
static inline uint32_t ws_window_start(const ws_cell_settings_t *settings, uint64_t window) {
    return window < settings->windows ? (uint32_t)window * settings->window_slots : settings->slots;
}

// Returns whether a window is the last of its row in the time series.
static inline bool ws_window_ends_row(const ws_cell_settings_t *settings, uint64_t window) {
    return (window + 1) % settings->windows_per_row == 0 || window + 1 == settings->windows;
}

// Returns the surge that the UE `id` belongs to, or NULL for a UE that always has traffic.
static inline const ws_surge_t *ws_surge_of(const ws_cell_settings_t *settings, uint32_t id) {
    if (id < settings->surges[WS_RUSH].first_ue)
        return NULL;
    return &settings->surges[id < settings->surges[WS_CROWD].first_ue ? WS_RUSH : WS_CROWD];
}
