#include "waveform/models/cell/settings/settings.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/models/cell/settings/key_indices.h"
#include "waveform/nr/carrier.h"

#include <math.h>

enum { MAX_SERIES_ROWS = 2048, MAX_VRAN_SERIES_ROWS = 256, VIDEO_FRAMES_PER_S = 60 };

static const double MEASUREMENT_S = 0.040;
static const double PING_PONG_S = 1;    // TR 36.839
static const double V2X_BUDGET_S = 0.1; // TR 37.885, periodic model 1
static const double IOT_BUDGET_S = 10;  // ITU-R M.2410

static uint32_t count_of(const ws_params_t *params, size_t key) {
    return (uint32_t)ws_params_integer(params, key);
}

// A carrier frequency is the middle of its band. The two bands' PRB grids are aligned to the
// nearest PRB.
static ws_overlap_t overlap_of(const ws_band_t *band, const ws_band_t *other, double prb_hz) {
    const double start = round((other->carrier_ghz - band->carrier_ghz) * 1e9 / prb_hz +
                               ((double)band->prbs - other->prbs) / 2);
    const double first = fmax(start, 0), end = fmin(start + other->prbs, band->prbs);
    if (end <= first)
        return (ws_overlap_t){0};
    return (ws_overlap_t){(uint32_t)first, (uint32_t)(end - first), (end - first) / band->prbs};
}

static void read_bands(ws_cell_settings_t *settings, const ws_params_t *params) {
    static const size_t FIRST_KEYS[WS_BANDS] = {RUS, SMALL_RUS, MMWAVE_RUS};
    const unsigned numerology = count_of(params, SCS_KHZ);
    settings->scs_hz = 15e3 * (1 << numerology);
    settings->slot_s = 1e-3 / (1 << numerology);
    for (size_t i = 0; i < WS_BANDS; i++) {
        const size_t key = FIRST_KEYS[i];
        const uint32_t prbs = count_of(params, key + BAND_PRBS);
        const bool is_macro = i == WS_BAND_MACRO;
        settings->bands[i] = (ws_band_t){
            .rus = count_of(params, key + BAND_RUS),
            .prbs = prbs,
            .scenario = is_macro || settings->scenario == WS_INH ? settings->scenario : WS_UMI,
            .carrier_ghz = ws_params_real(params, key + BAND_CARRIER_GHZ),
            .power_dbm = ws_params_real(params, key + BAND_POWER_DBM),
            .height_m = ws_params_real(params, key + BAND_HEIGHT_M),
            .offset_db = is_macro ? 0 : ws_params_real(params, key + BAND_OFFSET_DB),
            .occupied_hz = 12 * settings->scs_hz * prbs,
            .channel_hz = ws_nr_channel_hz(numerology, prbs)};
        if (!is_macro)
            settings->bands[WS_BAND_MACRO].rus -= settings->bands[i].rus;
    }
    for (ws_band_t *band = settings->bands; band < settings->bands + WS_BANDS; band++)
        for (size_t i = 0; i < WS_BANDS; i++)
            if (band->rus > 0 && settings->bands[i].rus > 0)
                band->overlaps[i] = overlap_of(band, &settings->bands[i], 12 * settings->scs_hz);
}

static void read_traffic(ws_cell_settings_t *settings, const ws_params_t *params) {
    double weights[WS_MAX_NUMBERS] = {0}, total = 0;
    if (count_of(params, TRAFFIC) == WS_TRAFFIC_MIXED)
        ws_params_numbers(params, TRAFFIC_SHARES, weights);
    else
        weights[count_of(params, TRAFFIC)] = 1;
    for (size_t i = 0; i < WS_SERVICES; i++)
        total += weights[i];
    for (size_t i = 0; i < WS_SERVICES; i++)
        settings->service_shares[i] = weights[i] / total;

    const double ticks_per_s = ws_ticks_per_s(settings);
    settings->file_bytes = count_of(params, FILE_BYTES);
    if (ws_params_is_set(params, FTP_MBPS))
        settings->ftp_gap_ticks =
            8e-6 * settings->file_bytes / ws_params_real(params, FTP_MBPS) * ticks_per_s;
    settings->iot_gap_ticks = ws_params_real(params, IOT_PERIOD_S) * ticks_per_s;
    settings->video_frame_bytes = ws_params_real(params, VIDEO_MBPS) * 1e6 / 8 / VIDEO_FRAMES_PER_S;
    settings->budget_ticks[WS_SERVICE_VIDEO] =
        (uint32_t)round(ws_params_real(params, VIDEO_BUDGET_MS) / 1000 * ticks_per_s);
    settings->budget_ticks[WS_SERVICE_V2X] = (uint32_t)round(V2X_BUDGET_S * ticks_per_s);
    settings->budget_ticks[WS_SERVICE_IOT] = (uint32_t)round(IOT_BUDGET_S * ticks_per_s);
}

static void read_surges(ws_cell_settings_t *settings, const ws_params_t *params) {
    for (size_t service = 0; service < WS_SERVICES; service++)
        settings->has_service[service] = settings->service_shares[service] > 0;
    uint32_t others = settings->ues;
    for (size_t i = WS_SURGES; i-- > 0;) {
        const size_t key = ws_surge_first_key(i);
        const uint32_t ues = (uint32_t)fmin(
            round(ws_params_real(params, key + SURGE_SHARE) * settings->ues), others);
        others -= ues;
        const uint8_t service = (uint8_t)count_of(params, key + SURGE_TRAFFIC);
        settings->surges[i] = (ws_surge_t){others, ues, ws_params_real(params, key + SURGE_START_S),
                                           ws_params_real(params, key + SURGE_END_S), service};
        if (ues > 0 && service != WS_TRAFFIC_MIXED)
            settings->has_service[service] = true;
    }
    settings->ramp_s = ws_params_real(params, RAMP_S);
    settings->crowd_radius_m = ws_params_real(params, CROWD_RADIUS_M);
    settings->crowd_m =
        (ws_xy_t){ws_params_real(params, CROWD_X_M), ws_params_real(params, CROWD_Y_M)};
}

ws_placement_t ws_slice_placement(const ws_params_t *params, size_t slice) {
    return (ws_placement_t){(uint8_t)count_of(params, ws_slice_key(slice, SLICE_VCU)),
                            (uint8_t)count_of(params, ws_slice_key(slice, SLICE_VDU))};
}

static void read_vran(ws_cell_settings_t *settings, const ws_params_t *params) {
    ws_vran_settings_t *vran = &settings->vran;
    *vran = (ws_vran_settings_t){
        .controller = (ws_controller_kind_t)count_of(params, CONTROLLER),
        .control_slots = ws_slots_of(settings, ws_params_real(params, CONTROL_PERIOD_MS) / 1000),
        .placement_slots = ws_slots_of(settings, ws_params_real(params, PLACEMENT_PERIOD_S)),
        .move_gap_slots = ws_slots_of(settings, ws_params_real(params, MOVE_GAP_MS) / 1000),
        .lends = count_of(params, LENDING) != 0,
        .buffer_ms = ws_params_real(params, BUFFER_MS),
        .fronthaul_limit_ms = ws_params_real(params, FRONTHAUL_LIMIT_MS),
        .vcu_core_us = ws_params_real(params, VCU_CORE_US),
        .vdu_core_us = ws_params_real(params, VDU_CORE_US)};
    for (size_t tier = 0; tier < WS_TIERS; tier++)
        vran->equipment[tier].cores = ws_params_real(params, CENTRAL_CORES + tier);
    for (size_t tier = WS_TIER_LOCAL, i = 0; tier < WS_TIERS; tier++, i++) {
        vran->equipment[tier].link_gbps = ws_params_real(params, LOCAL_LINK_GBPS + i);
        vran->equipment[tier].link_ms = ws_params_real(params, LOCAL_LINK_MS + i);
    }
    for (size_t i = 0; i < WS_SLICES; i++)
        vran->slices[i] =
            (ws_slice_t){.target_ms = ws_params_real(params, ws_slice_key(i, SLICE_DELAY_MS)),
                         .target_mbps = ws_params_real(params, ws_slice_key(i, SLICE_RATE_MBPS)),
                         .reliability = ws_params_real(params, ws_slice_key(i, SLICE_RELIABILITY)),
                         .app = (ws_tier_t)count_of(params, ws_slice_key(i, SLICE_APP)),
                         .share = ws_params_real(params, ws_slice_key(i, SLICE_SHARE)),
                         .placement = ws_slice_placement(params, i)};
    for (size_t service = 0; service < WS_SERVICES; service++) {
        settings->slice_of[service] = (uint8_t)count_of(params, FULL_BUFFER_SLICE + service);
        vran->slices[settings->slice_of[service]].has_traffic |= settings->has_service[service];
    }
}

static void read_times(ws_cell_settings_t *settings, const ws_params_t *params) {
    settings->measurement_slots = ws_slots_of(settings, MEASUREMENT_S);
    settings->trigger_slots =
        ws_slots_of(settings, ws_params_real(params, TIME_TO_TRIGGER_MS) / 1000);
    settings->handover_gap_slots =
        ws_slots_of(settings, ws_params_real(params, HANDOVER_GAP_MS) / 1000);
    settings->ping_pong_slots = ws_slots_of(settings, PING_PONG_S);
    settings->slots = WS_MAX(count_of(params, SLOTS), 1);
    settings->warmup_slots = count_of(params, WARMUP_SLOTS);
    settings->window_slots = WS_MAX(count_of(params, WINDOW_SLOTS), 1);
    settings->windows = WS_DIVIDE_UP(settings->slots, settings->window_slots);
    const uint32_t rows = ws_has_vran(settings) ? MAX_VRAN_SERIES_ROWS : MAX_SERIES_ROWS;
    settings->windows_per_row = WS_DIVIDE_UP(settings->windows, rows);
}

ws_cell_settings_t ws_cell_settings(const ws_params_t *params) {
    const uint32_t rus = count_of(params, RUS), shard_rus = count_of(params, SHARD_RUS);
    ws_cell_settings_t settings = {
        .scenario = count_of(params, SCENARIO),
        .is_geometry = count_of(params, FIDELITY) == WS_FIDELITY_GEOMETRY,
        .site_plan = count_of(params, LAYOUT),
        .isd_m = ws_params_real(params, ISD_M),
        .tilt_deg = ws_params_real(params, TILT_DEG),
        .noise_figure_db = ws_params_real(params, NOISE_FIGURE_DB),
        .elements = count_of(params, ELEMENTS),
        .rus = rus,
        .ues = rus * count_of(params, UES_PER_RU),
        .interferers = WS_MIN(count_of(params, INTERFERERS), rus - 1),
        .min_distance_m = ws_params_real(params, MIN_DISTANCE_M),
        .indoor_share = ws_params_real(params, INDOOR_SHARE),
        .high_loss_share = ws_params_real(params, HIGH_LOSS_SHARE),
        .driving_share = ws_params_real(params, DRIVING_SHARE),
        .static_share = ws_params_real(params, STATIC_SHARE),
        .speed_m_per_s = {[WS_WALKING] = ws_params_real(params, WALKING_KMH) / 3.6,
                          [WS_DRIVING] = ws_params_real(params, DRIVING_KMH) / 3.6},
        .has_fading = count_of(params, FADING),
        .delay_spread_s = ws_params_real(params, DELAY_SPREAD_NS) * 1e-9,
        .scheduler = count_of(params, SCHEDULER),
        .mcs_table = count_of(params, MCS_TABLE),
        .data_res = count_of(params, DATA_RES),
        .cqi_period_slots = count_of(params, CQI_PERIOD_SLOTS),
        .cqi_delay_slots = count_of(params, CQI_DELAY_SLOTS),
        .scores_cqi = count_of(params, CQI_PREDICTOR) != WS_NO_PREDICTOR,
        .cqi_history = count_of(params, CQI_HISTORY),
        .transmissions = count_of(params, TRANSMISSIONS),
        .harq_delay_slots = count_of(params, HARQ_DELAY_SLOTS),
        .bler_target = ws_params_real(params, BLER_TARGET),
        .hysteresis_db = ws_params_real(params, HYSTERESIS_DB),
        .filter_weight = ws_from_db(-ws_to_db(2) * count_of(params, FILTER_K) / 4),
        .shard_rus = shard_rus,
        .shards = WS_DIVIDE_UP(rus, shard_rus)};
    read_bands(&settings, params);
    read_traffic(&settings, params);
    read_surges(&settings, params);
    read_vran(&settings, params);
    read_times(&settings, params);
    return settings;
}
