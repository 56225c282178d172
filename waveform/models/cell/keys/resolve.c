#include "waveform/models/cell/keys/resolve.h"

#include "common/memory.h"
#include "waveform/models/cell/agents/agent.h"
#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/keys/params.h"
#include "waveform/models/cell/keys/path_loss_limits.h"
#include "waveform/models/cell/keys/resolve_surges.h"
#include "waveform/models/cell/keys/resolve_vran.h"
#include "waveform/models/cell/results/figures.h"
#include "waveform/models/cell/results/tally.h"
#include "waveform/nr/carrier.h"

#include <math.h>

enum {
    HEX_RUS = 57,
    DEFAULT_SHARDS =
        256, // several for each thread of a large farm, so that their loads come out even
    GEOMETRY_UES = 50000,
    MOST_DEFAULT_REPLICAS = 200,
    LONGEST_DEFAULT_WARMUP_SLOTS = 2000,
    MAX_LINKS = 100000000, // of all UEs together, so that a replica's state can be stored
    MAX_FILES_PER_SLOT = 16,
};

static const double FR1_END_GHZ = 7.125, RMA_END_GHZ = 30;

// TR 38.901 clause 7.8.1. It has no rural case, and no delay spreads: those are our choice.
static const struct {
    double isd_m, carrier_ghz, power_dbm, height_m, tilt_deg, min_distance_m;
    double indoor_share, high_loss_share, delay_spread_ns;
} SCENARIOS[] = {[WS_UMA] = {500, 6, 49, 25, 12, 35, 0.8, 0.5, 300},
                 [WS_UMI] = {200, 6, 44, 10, 12, 10, 0.8, 0.5, 100},
                 [WS_RMA] = {1732, 0.7, 49, 35, 6, 35, 0.5, 0, 30},
                 [WS_INH] = {20, 6, 24, 3, 20, 0, 0, 0.5, 30}};

static bool require_value(ws_params_t *params, size_t key, double value, const char *why,
                          ws_error_t *error) {
    ws_cell_fall_back(params, key, value);
    const char *name = ws_cell_params[key].name;
    return ws_cell_value(params, key) == value ||
           ws_fail_key(error, name, "%s cannot be %s; %s %g", name, ws_params_text(params, key),
                       why, value);
}

static bool count_rus_of_file(ws_params_t *params, ws_error_t *error) {
    ws_attachment_t *file = ws_params_attachment(params, SITES);
    if (!file)
        return ws_fail_key(error, "layout", "layout = file needs sites = FILE.csv");
    const ws_sites_file_t *sites = ws_attachment_contents(file, &ws_sites_format, error);
    if (!sites)
        return false;
    const char *why = "the sites have";
    return require_value(params, RUS, (double)sites->rus, why, error) &&
           require_value(params, SMALL_RUS, sites->bands[WS_BAND_SMALL].rus, why, error) &&
           require_value(params, MMWAVE_RUS, sites->bands[WS_BAND_MMWAVE].rus, why, error);
}

static bool resolve_layout(ws_params_t *params, ws_scenario_t scenario, ws_error_t *error) {
    if (ws_params_is_set(params, SITES))
        ws_cell_fall_back(params, LAYOUT, WS_LAYOUT_FILE);
    if (ws_cell_value(params, LAYOUT) == WS_LAYOUT_FILE)
        return count_rus_of_file(params, error);
    if (ws_params_is_set(params, SITES))
        return ws_fail_key(error, "sites", "sites applies only with layout = file");
    ws_cell_fall_back(params, SMALL_RUS, 0);
    ws_cell_fall_back(params, MMWAVE_RUS, 0);
    const double others = ws_cell_value(params, SMALL_RUS) + ws_cell_value(params, MMWAVE_RUS);
    const bool is_hall = scenario == WS_INH || ws_cell_value(params, LAYOUT) == WS_LAYOUT_OFFICE;
    ws_cell_fall_back(params, RUS, others + (is_hall ? WS_CELL_OFFICE_RUS : HEX_RUS));
    const double macro_rus = ws_cell_value(params, RUS) - others;
    if (macro_rus < 1)
        return ws_fail_key(error, "rus",
                           "rus counts all bands, so it must be more than small_rus + "
                           "mmwave_rus = %g",
                           others);
    if (ws_cell_value(params, RUS) > WS_CELL_MAX_RUS)
        return ws_fail(error, "all bands together may have %d RUs", WS_CELL_MAX_RUS);
    ws_cell_fall_back(params, LAYOUT,
                      !is_hall                          ? WS_LAYOUT_HEX
                      : macro_rus == WS_CELL_OFFICE_RUS ? WS_LAYOUT_OFFICE
                                                        : WS_LAYOUT_DENSE);
    return ws_cell_value(params, LAYOUT) != WS_LAYOUT_OFFICE ||
           require_value(params, RUS, others + WS_CELL_OFFICE_RUS, "the office has", error);
}

static void resolve_overlay(ws_params_t *params, size_t first_key, double carrier_ghz,
                            double power_dbm, ws_shape_t *shape) {
    const bool is_indoors = ws_cell_value(params, SCENARIO) == WS_INH;
    const double defaults[] = {[BAND_CARRIER_GHZ] = carrier_ghz,
                               [BAND_PRBS] = ws_cell_value(params, PRBS),
                               [BAND_POWER_DBM] =
                                   is_indoors ? SCENARIOS[WS_INH].power_dbm : power_dbm,
                               [BAND_HEIGHT_M] = SCENARIOS[is_indoors ? WS_INH : WS_UMI].height_m,
                               [BAND_OFFSET_DB] = 0};
    for (size_t key = BAND_CARRIER_GHZ; key <= BAND_OFFSET_DB; key++)
        if (ws_cell_value(params, first_key + BAND_RUS) > 0) {
            ws_cell_fall_back(params, first_key + key, defaults[key]);
        } else if (ws_params_is_set(params, first_key + key)) {
            ws_params_unset(params, first_key + key);
            shape->caution = "a band has keys but no RUs; see small_rus and mmwave_rus";
        }
}

static bool resolve_radio(ws_params_t *params, ws_scenario_t scenario, ws_shape_t *shape,
                          ws_error_t *error) {
    ws_cell_fall_back(params, CARRIER_GHZ, SCENARIOS[scenario].carrier_ghz);
    const bool is_fr2 = ws_cell_value(params, CARRIER_GHZ) > FR1_END_GHZ;
    ws_cell_fall_back(params, SCS_KHZ, is_fr2 ? 3 : 1);
    const unsigned numerology = (unsigned)ws_params_integer(params, SCS_KHZ);
    ws_cell_fall_back(params, PRBS, ws_nr_channel_prbs(numerology, numerology == 3 ? 100 : 20));
    ws_cell_fall_back(params, POWER_DBM,
                      fmin(SCENARIOS[scenario].power_dbm, is_fr2 ? 35 : INFINITY));
    ws_cell_fall_back(params, HEIGHT_M, SCENARIOS[scenario].height_m);
    ws_cell_fall_back(params, TILT_DEG, SCENARIOS[scenario].tilt_deg);
    ws_cell_fall_back(params, DELAY_SPREAD_NS, SCENARIOS[scenario].delay_spread_ns);
    resolve_overlay(params, SMALL_RUS, 3.5, 30, shape);
    resolve_overlay(params, MMWAVE_RUS, 28, 35, shape);
    return scenario != WS_RMA || ws_cell_value(params, CARRIER_GHZ) <= RMA_END_GHZ ||
           ws_fail_key(error, "carrier_ghz", "the path loss of rma holds up to %g GHz",
                       RMA_END_GHZ);
}

static bool resolve_ues(ws_params_t *params, ws_scenario_t scenario, ws_error_t *error) {
    ws_cell_fall_back(params, ISD_M, SCENARIOS[scenario].isd_m);
    const double isd_m = ws_cell_value(params, ISD_M);
    ws_cell_fall_back(params, MIN_DISTANCE_M, fmin(SCENARIOS[scenario].min_distance_m, isd_m / 5));
    ws_cell_fall_back(params, INDOOR_SHARE, SCENARIOS[scenario].indoor_share);
    ws_cell_fall_back(params, HIGH_LOSS_SHARE, SCENARIOS[scenario].high_loss_share);
    const double rus = ws_cell_value(params, RUS), ues = rus * ws_cell_value(params, UES_PER_RU);
    if (ues > WS_CELL_MAX_UES)
        return ws_fail_key(error, "ues_per_ru", "rus x ues_per_ru is %.0f, but may be at most %d",
                           ues, WS_CELL_MAX_UES);
    if (ues * fmin(rus, ws_cell_value(params, INTERFERERS)) > MAX_LINKS)
        return ws_fail_key(error, "interferers",
                           "%.0f UEs can follow at most %.0f interferers each", ues,
                           floor(MAX_LINKS / ues));
    if (ws_cell_value(params, MIN_DISTANCE_M) > 0.4 * isd_m)
        return ws_fail_key(error, "min_distance_m",
                           "min_distance_m leaves too little room; it may be 0.4 isd_m = %g",
                           0.4 * isd_m);
    if (scenario == WS_INH && ws_cell_value(params, INDOOR_SHARE) > 0)
        return ws_fail_key(error, "indoor_share",
                           "in inh no wall is between UE and RU, so indoor_share must be 0");
    return ws_cell_value(params, DRIVING_SHARE) + ws_cell_value(params, STATIC_SHARE) <= 1 + 1e-9 ||
           ws_fail_key(error, "static_share", "static_share and driving_share add up to over 1");
}

static bool check_shares(const ws_params_t *params, ws_error_t *error) {
    if (!ws_params_is_set(params, TRAFFIC_SHARES))
        return true;
    double weights[WS_MAX_NUMBERS], total = 0;
    const size_t count = ws_params_numbers(params, TRAFFIC_SHARES, weights);
    for (size_t i = 0; i < count; i++)
        total += weights[i];
    return (count == WS_SERVICES && total > 0) ||
           ws_fail_key(error, "traffic_shares",
                       "traffic_shares takes five weights, not all 0: "
                       "full-buffer/ftp/video/v2x/iot, such as 0/3/2/2/3");
}

static bool resolve_times(ws_params_t *params, ws_error_t *error) {
    const double slots = ws_cell_value(params, SLOTS), rus = ws_cell_value(params, RUS);
    const bool is_geometry = ws_cell_value(params, FIDELITY) == WS_FIDELITY_GEOMETRY;
    ws_cell_fall_back(params, WARMUP_SLOTS, fmin(floor(slots / 10), LONGEST_DEFAULT_WARMUP_SLOTS));
    ws_cell_fall_back(params, CQI_DELAY_SLOTS, fmin(4, ws_cell_value(params, CQI_PERIOD_SLOTS)));
    ws_cell_fall_back(params, SHARD_RUS, ceil(rus / DEFAULT_SHARDS));
    ws_cell_fall_back(params, REPLICAS,
                      is_geometry
                          ? fmin(ceil(GEOMETRY_UES / (rus * ws_cell_value(params, UES_PER_RU))),
                                 MOST_DEFAULT_REPLICAS)
                          : 1);
    if (ws_cell_value(params, CQI_DELAY_SLOTS) > ws_cell_value(params, CQI_PERIOD_SLOTS))
        return ws_fail_key(error, "cqi_delay_slots",
                           "cqi_delay_slots may be at most cqi_period_slots = %s",
                           ws_params_text(params, CQI_PERIOD_SLOTS));
    return is_geometry || ws_cell_value(params, WARMUP_SLOTS) < slots ||
           ws_fail_key(error, "warmup_slots", "warmup_slots must be less than slots = %.0f", slots);
}

static bool check_role(const ws_params_t *params, size_t key, ws_agent_role_t role,
                       const char *function, ws_error_t *error) {
    ws_attachment_t *code = ws_params_attachment(params, key);
    return !code || ws_agent_roles(code) & role ||
           ws_fail_key(error, ws_cell_params[key].name, "%s has no function %s", ws_code_name(code),
                       function);
}

static bool resolve_agents(const ws_params_t *params, const ws_cell_settings_t *settings,
                           ws_shape_t *shape, ws_error_t *error) {
    if (!settings->scores_cqi) {
        shape->unused_fields = WS_CQI_FIELDS;
        shape->unused_figures = WS_CQI_FIGURES;
    }
    if (ws_params_attachment(params, CONTROLLER))
        shape->probe_windows =
            WS_DIVIDE_UP(settings->vran.control_slots, settings->window_slots) + 1;
    return check_role(params, CQI_PREDICTOR, WS_PREDICTS, "predict(reports, state)", error) &&
           check_role(params, CONTROLLER, WS_CONTROLS, "control(observation, state)", error);
}

bool ws_cell_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    const ws_scenario_t scenario = (ws_scenario_t)ws_params_integer(params, SCENARIO);
    if (!resolve_layout(params, scenario, error) ||
        !resolve_radio(params, scenario, shape, error) || !resolve_ues(params, scenario, error) ||
        !check_shares(params, error) || !resolve_times(params, error) ||
        !ws_surges_resolve(params, shape, error))
        return false;
    ws_cell_settings_t settings = ws_cell_settings(params);
    if (!ws_vran_resolve(params, &settings, shape, error))
        return false;
    // This warning concerns every figure, so it replaces any other.
    const char *outside_limits = ws_propagation_caution(
        &settings, settings.site_plan == WS_LAYOUT_FILE ? ws_cell_sites_file(params) : NULL);
    shape->caution = outside_limits ? outside_limits : shape->caution;
    if (ws_params_is_set(params, FTP_MBPS) &&
        settings.ftp_gap_ticks * MAX_FILES_PER_SLOT < WS_TICKS_PER_SLOT)
        return ws_fail_key(error, "ftp_mbps",
                           "that is over %d files a slot for each UE; raise file_bytes",
                           MAX_FILES_PER_SLOT);
    shape->block_frames = 1;
    // Bit errors come in bursts of one dropped packet. The 300 bytes are V2X's, the largest fixed
    // size.
    shape->burst_bits =
        8 * (uint64_t)fmax(fmax(settings.file_bytes, 1.5 * settings.video_frame_bytes), 300);
    shape->replicas = (uint64_t)ws_params_integer(params, REPLICAS);
    shape->series_rows =
        settings.is_geometry ? 0 : WS_DIVIDE_UP(settings.windows, settings.windows_per_row);
    shape->row_cells = ws_cell_row_cells(&settings);
    return resolve_agents(params, &settings, shape, error);
}
