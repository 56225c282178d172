#include "waveform/models/cell/keys/params.h"

#include "waveform/models/cell/agents/agent.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/vran/topology/topology_file.h"

#define INTEGER(least, most) .type = WS_PARAM_INTEGER, .min = (least), .max = (most)
#define REAL(least, most, in) .type = WS_PARAM_REAL, .min = (least), .max = (most), .unit = (in)
#define SHARE REAL(0, 1, NULL)
#define CARRIER REAL(0.5, 100, "GHz")
#define POWER REAL(-30, 80, "dBm")
#define HEIGHT REAL(WS_CELL_LOWEST_SITE_M, WS_CELL_HIGHEST_SITE_M, "m")
#define FULL .needs = "fidelity", .needs_choices = 1 << WS_FIDELITY_FULL
#define CARRIES(service) .needs = "traffic", .needs_choices = 1 << (service) | 1 << WS_TRAFFIC_MIXED
#define SERVICES "full-buffer", "ftp", "video", "v2x", "iot"
#define VRAN .needs = "controller", .needs_choices = ~(1U << WS_NO_CONTROLLER)
#define ADAPTIVE                                                                                   \
    .needs = "controller", .needs_choices = 1 << WS_CONTROLLER_ADAPTIVE | 1 << WS_CONTROLLER_AGENT
#define CORES REAL(0, WS_MOST_CORES, NULL)
#define LINK_RATE REAL(WS_LEAST_LINK_GBPS, WS_MOST_LINK_GBPS, "Gb/s")
#define LINK_DELAY REAL(0, WS_MOST_LINK_MS, "ms")

// clang-format off
#define OVERLAY(first, band, carrier_ghz, power_dbm) \
    [(first) + BAND_RUS] = {.name = band "_rus", INTEGER(0, WS_CELL_MAX_RUS), \
        .default_help = "0, or those of the sites", \
        .help = "those of the rus that are " band " cells, a band with keys of its own"}, \
    [(first) + BAND_CARRIER_GHZ] = {.name = band "_carrier_ghz", CARRIER, \
        .default_help = (carrier_ghz), .help = "of the " band " cells"}, \
    [(first) + BAND_PRBS] = {.name = band "_prbs", INTEGER(1, WS_CELL_MAX_PRBS), \
        .default_help = "prbs", .help = "of the " band " cells"}, \
    [(first) + BAND_POWER_DBM] = {.name = band "_power_dbm", POWER, \
        .default_help = power_dbm "; 24 in inh", .help = "of a " band " cell"}, \
    [(first) + BAND_HEIGHT_M] = {.name = band "_height_m", HEIGHT, \
        .default_help = "10; 3 in inh", .help = "of a " band " cell"}, \
    [(first) + BAND_OFFSET_DB] = {.name = band "_offset_db", REAL(-60, 60, "dB"), \
        .default_help = "0", .help = "added to their RSRP when a UE chooses its cell"}

#define SURGE(first, surge, who) \
    [(first) + SURGE_SHARE] = {.name = surge "_share", SHARE, .default_help = "none", \
        .help = "of the UEs, those that " who, FULL}, \
    [(first) + SURGE_START_S] = {.name = surge "_start_s", REAL(0, 1e6, "s"), \
        .default_help = "a third of the run", .help = "when their traffic begins", .needs = surge "_share"}, \
    [(first) + SURGE_END_S] = {.name = surge "_end_s", REAL(0, 1e6, "s"), \
        .default_help = "a third of the run after the start", .help = "when it ends", .needs = surge "_share"}, \
    [(first) + SURGE_TRAFFIC] = {.name = surge "_traffic", WS_CHOICES(SERVICES, "mixed"), \
        .default_help = "traffic", .help = "their service; only traffic = mixed allows another", .needs = surge "_share"}

#define CARRIER_OF(service, key, slice) \
    [FULL_BUFFER_SLICE + (service)] = {.name = key "_slice", WS_CHOICES(WS_SLICE_NAMES), \
        .default_text = (slice), .help = "the slice that carries this service", VRAN}

#define SLICE(first, slice, weight, delay_ms, rate_mbps, reliability, app) \
    [(first) + SLICE_SHARE] = {.name = slice "_share", SHARE, \
        .default_help = "what the given shares leave, with the weight " weight " among the slices that have traffic", \
        .help = "of every RU's PRBs, guaranteed to the slice until the controller changes it", VRAN}, \
    [(first) + SLICE_DELAY_MS] = {.name = slice "_target_ms", REAL(0.1, 1e5, "ms"), .default_text = (delay_ms), \
        .help = "the delay target of its packets, end to end", VRAN}, \
    [(first) + SLICE_RATE_MBPS] = {.name = slice "_target_mbps", REAL(1e-3, 1e5, "Mb/s"), .default_text = (rate_mbps), \
        .help = "the rate target of its files and full buffers", VRAN}, \
    [(first) + SLICE_RELIABILITY] = {.name = slice "_reliability", SHARE, .default_text = (reliability), \
        .help = "a UE meets its target if this share of its packets is on time", VRAN}, \
    [(first) + SLICE_APP] = {.name = slice "_app", WS_CHOICES("central", "local"), .default_text = (app), \
        .help = "the office of its application server", VRAN}, \
    [(first) + SLICE_VCU] = {.name = slice "_vcu", WS_CHOICES(WS_TIER_NAMES), .default_help = slice "_app", \
        .help = "where its vCUs start", VRAN}, \
    [(first) + SLICE_VDU] = {.name = slice "_vdu", WS_CHOICES(WS_TIER_NAMES), .default_text = "site", \
        .help = "where its vDUs start", VRAN}

const ws_param_t ws_cell_params[PARAM_COUNT] = {
    [SCENARIO] = {.name = "scenario", WS_CHOICES("uma", "umi", "rma", "inh"), .default_text = "uma",
        .help = "of TR 38.901: urban macro, urban micro, rural macro or indoor office"},
    [FIDELITY] = {.name = "fidelity", WS_CHOICES("full", "geometry"), .default_text = "full",
        .help = "geometry only drops the UEs, and gives the large-scale histograms"},
    [LAYOUT] = {.name = "layout", WS_CHOICES("hex", "office", "dense", "file"),
        .default_help = "file with sites; office in inh with 36 RUs, or else dense; otherwise hex",
        .help = "three-sector sites, the calibration's hall, single RUs, or the sites"},
    [SITES] = {.name = "sites", .type = WS_PARAM_FILE, .format = &ws_sites_format,
        .help = "CSV or GeoJSON: x_m, y_m or lon, lat, and any of height_m, power_dbm, sectors, azimuth, tilt_deg, band"},
    [ISD_M] = {.name = "isd_m", REAL(5, 20000, "m"), .default_help = "500, 200, 1732 or 20, by scenario",
        .help = "distance between sites; UEs go half as far beyond the outermost of a file"},
    [RUS] = {.name = "rus", INTEGER(1, WS_CELL_MAX_RUS),
        .default_help = "57, or 36 in inh, beside the other bands'; or those of the sites",
        .help = "radio units in all bands; a sector is one"},
    [CARRIER_GHZ] = {.name = "carrier_ghz", CARRIER, .default_help = "6; 0.7 in rma",
        .help = "of the macro band, which has all RUs that are not small or mmwave cells"},
    [PRBS] = {.name = "prbs", INTEGER(1, WS_CELL_MAX_PRBS),
        .default_help = "those of 20 MHz; 100 MHz at 120 kHz", .help = "resource blocks of the macro band"},
    [POWER_DBM] = {.name = "power_dbm", POWER,
        .default_help = "49, 44, 49 or 24, by scenario; at most 35 above 7.125 GHz",
        .help = "of a macro RU, spread evenly over its PRBs"},
    [HEIGHT_M] = {.name = "height_m", HEIGHT, .default_help = "25, 10, 35 or 3, by scenario",
        .help = "of a macro RU"},
    OVERLAY(SMALL_RUS, "small", "3.5", "30"),
    OVERLAY(MMWAVE_RUS, "mmwave", "28", "35"),
    [SCS_KHZ] = {.name = "scs_khz", WS_CHOICES("15", "30", "60", "120"),
        .default_help = "30; 120 if carrier_ghz is above 7.125",
        .help = "subcarrier spacing of all bands; a slot lasts 15 / scs_khz ms"},
    [ELEMENTS] = {.name = "elements", INTEGER(1, 64), .default_text = "10",
        .help = "in an RU's antenna column"},
    [TILT_DEG] = {.name = "tilt_deg", REAL(-90, 90, "degrees"), .default_help = "12, 12, 6 or 20, by scenario",
        .help = "electrical tilt below the horizon"},
    [NOISE_FIGURE_DB] = {.name = "noise_figure_db", REAL(0, 30, "dB"), .default_text = "9", .help = "of a UE"},
    [INTERFERERS] = {.name = "interferers", INTEGER(0, WS_CELL_MAX_INTERFERERS), .default_text = "8",
        .help = "the strongest, which are followed PRB by PRB; the others are lumped"},
    [UES_PER_RU] = {.name = "ues_per_ru", INTEGER(1, 10000), .default_text = "10",
        .help = "on average; UEs are dropped evenly over the area"},
    [MIN_DISTANCE_M] = {.name = "min_distance_m", REAL(0, 8000, "m"),
        .default_help = "35, 10, 35 or 0, by scenario; at most a fifth of isd_m",
        .help = "from a macro site to where a UE is dropped"},
    [INDOOR_SHARE] = {.name = "indoor_share", SHARE, .default_help = "0.8, 0.8, 0.5 or 0, by scenario",
        .help = "of the UEs that do not drive, those behind an outer wall"},
    [HIGH_LOSS_SHARE] = {.name = "high_loss_share", SHARE, .default_help = "0.5; 0 in rma",
        .help = "of the indoor UEs, those behind a high-loss wall"},
    [DRIVING_SHARE] = {.name = "driving_share", SHARE, .default_text = "0", .help = "of the UEs, those in cars"},
    [STATIC_SHARE] = {.name = "static_share", SHARE, .default_text = "0",
        .help = "of the UEs, those that stand still; the rest walk", FULL},
    [WALKING_KMH] = {.name = "walking_kmh", REAL(0, 500, "km/h"), .default_text = "3", .help = "speed on foot", FULL},
    [DRIVING_KMH] = {.name = "driving_kmh", REAL(0, 500, "km/h"), .default_text = "30", .help = "speed in a car", FULL},
    [FADING] = {.name = "fading", WS_CHOICES("off", "on"), .default_text = "on",
        .help = "TDL-D on outdoor LOS links and in the office's, else TDL-A", FULL},
    [DELAY_SPREAD_NS] = {.name = "delay_spread_ns", REAL(0, 3000, "ns"),
        .default_help = "300, 100, 30 or 30, by scenario", .help = "rms",
        .needs = "fading", .needs_choices = 1 << 1},
    [TRAFFIC] = {.name = "traffic", WS_CHOICES(SERVICES, "mixed"),
        .default_text = "full-buffer", .help = "the service of every UE, or one each by traffic_shares", FULL},
    [TRAFFIC_SHARES] = {.name = "traffic_shares", .type = WS_PARAM_NUMBERS, .max = 1e6, .default_text = "0/3/2/2/3",
        .help = "weights of full-buffer/ftp/video/v2x/iot among the UEs",
        .needs = "traffic", .needs_choices = 1 << WS_TRAFFIC_MIXED},
    [FTP_MBPS] = {.name = "ftp_mbps", REAL(1e-6, 1e4, "Mb/s"), .default_text = "1",
        .help = "offered to an FTP UE, as Poisson arrivals of files", CARRIES(WS_SERVICE_FTP)},
    [FILE_BYTES] = {.name = "file_bytes", INTEGER(1, 1e7), .default_text = "500000",
        .help = "of an FTP file", CARRIES(WS_SERVICE_FTP)},
    [VIDEO_MBPS] = {.name = "video_mbps", REAL(0.01, 1000, "Mb/s"), .default_text = "1",
        .help = "offered to a video UE, in 60 frames a second", CARRIES(WS_SERVICE_VIDEO)},
    [VIDEO_BUDGET_MS] = {.name = "video_budget_ms", REAL(1, 1e5, "ms"), .default_text = "100",
        .help = "a frame that has not begun to be sent by then is dropped", CARRIES(WS_SERVICE_VIDEO)},
    [IOT_PERIOD_S] = {.name = "iot_period_s", REAL(1e-3, 1e6, "s"), .default_text = "1",
        .help = "mean time between an IoT UE's messages of 32 bytes", CARRIES(WS_SERVICE_IOT)},
    SURGE(RUSH_SHARE, "rush", "have traffic only in the rush hour"),
    SURGE(CROWD_SHARE, "crowd", "stand in a crowd and have traffic only for a time"),
    [CROWD_X_M] = {.name = "crowd_x_m", REAL(-1e8, 1e8, "m"), .default_help = "the middle of the area",
        .help = "of the crowd's middle", .needs = "crowd_share"},
    [CROWD_Y_M] = {.name = "crowd_y_m", REAL(-1e8, 1e8, "m"), .default_help = "the middle of the area",
        .help = "of the crowd's middle", .needs = "crowd_share"},
    [CROWD_RADIUS_M] = {.name = "crowd_radius_m", REAL(0, 1e5, "m"), .default_help = "half of isd_m",
        .help = "of the disc that it fills evenly", .needs = "crowd_share"},
    [RAMP_S] = {.name = "ramp_s", REAL(0, 1e6, "s"), .default_text = "0",
        .help = "the UEs of a rush hour or crowd come one by one over this time, and go likewise", FULL},
    [SCHEDULER] = {.name = "scheduler", WS_CHOICES("round-robin", "proportional-fair", "max-rate"),
        .default_text = "proportional-fair", .help = "who is served first in a slot", FULL},
    [MCS_TABLE] = {.name = "mcs_table", INTEGER(1, 2), .default_text = "2",
        .help = "of TS 38.214, with its CQI table: up to 64-QAM or up to 256-QAM", FULL},
    [DATA_RES] = {.name = "data_res", INTEGER(12, 156), .default_text = "156",
        .help = "resource elements of a PRB and slot that carry data", FULL},
    [CQI_PERIOD_SLOTS] = {.name = "cqi_period_slots", INTEGER(1, 640), .default_text = "20",
        .help = "between a UE's wideband reports", FULL},
    [CQI_DELAY_SLOTS] = {.name = "cqi_delay_slots", INTEGER(1, 640), .default_help = "4, or the period if that is less",
        .help = "from the measured slot to the first that the report steers; at most the period", FULL},
    [CQI_PREDICTOR] = {.name = "cqi_predictor", WS_CHOICES("none", "delayed"), .format = &ws_agent_format,
        .default_text = "none", .help = "what link adaptation uses for a report; delayed is none, but scored", FULL},
    [CQI_HISTORY] = {.name = "cqi_history", INTEGER(1, 1024), .default_text = "40",
        .help = "the latest reports of a UE that the predictor gets",
        .needs = "cqi_predictor", .needs_choices = 1 << WS_PREDICTOR_AGENT},
    [BLER_TARGET] = {.name = "bler_target", REAL(0.001, 0.9, NULL), .default_text = "0.1",
        .help = "of first transmissions, for the outer loop", FULL},
    [TRANSMISSIONS] = {.name = "transmissions", INTEGER(1, 8), .default_text = "4",
        .help = "the most for a transport block, with Chase combining", FULL},
    [HARQ_DELAY_SLOTS] = {.name = "harq_delay_slots", INTEGER(1, WS_CELL_MAX_HARQ_DELAY_SLOTS), .default_text = "8",
        .help = "from a failed transmission to the next", FULL},
    [HYSTERESIS_DB] = {.name = "hysteresis_db", REAL(0, 30, "dB"), .default_text = "3",
        .help = "by which a neighbour must lead for event A3, offset included", FULL},
    [TIME_TO_TRIGGER_MS] = {.name = "time_to_trigger_ms", REAL(0, 5120, "ms"), .default_text = "160",
        .help = "for which it must lead", FULL},
    [FILTER_K] = {.name = "filter_k", INTEGER(0, 19), .default_text = "4",
        .help = "a measurement has the weight 2^(-k/4) in the filtered RSRP", FULL},
    [HANDOVER_GAP_MS] = {.name = "handover_gap_ms", REAL(0, 1000, "ms"), .default_text = "40",
        .help = "for which a UE is not served after a handover", FULL},
    [CONTROLLER] = {.name = "controller", WS_CHOICES("none", "static", "adaptive"),
        .format = &ws_agent_format, .default_text = "none",
        .help = "of the virtual RAN; with none there are no slices and no transport network", FULL},
    [CONTROL_PERIOD_MS] = {.name = "control_period_ms", REAL(100, 1000, "ms"), .default_text = "200",
        .help = "between the controller's decisions on the shares", ADAPTIVE},
    [PLACEMENT_PERIOD_S] = {.name = "placement_period_s", REAL(0.1, 1e6, "s"), .default_text = "5",
        .help = "between its decisions on where vCUs and vDUs run", ADAPTIVE},
    [MOVE_GAP_MS] = {.name = "move_gap_ms", REAL(0, 10000, "ms"), .default_text = "50",
        .help = "for which a function that moves does no work", ADAPTIVE},
    [LENDING] = {.name = "lending", WS_CHOICES("off", "on"), .default_text = "on",
        .help = "whether a slice may use the PRBs that others leave in a slot", VRAN},
    CARRIER_OF(WS_SERVICE_FULL_BUFFER, "full_buffer", "embb"),
    CARRIER_OF(WS_SERVICE_FTP, "ftp", "embb"),
    CARRIER_OF(WS_SERVICE_VIDEO, "video", "embb"),
    CARRIER_OF(WS_SERVICE_V2X, "v2x", "urllc"),
    CARRIER_OF(WS_SERVICE_IOT, "iot", "mmtc"),
    SLICE(EMBB_SHARE, "embb", "6", "100", "2", "0.95", "central"),
    SLICE(URLLC_SHARE, "urllc", "3", "10", "1", "0.99", "local"),
    SLICE(MMTC_SHARE, "mmtc", "1", "10000", "0.01", "0.99", "central"),
    [TOPOLOGY] = {.name = "topology", .type = WS_PARAM_FILE, .format = &ws_topology_format,
        .help = "CSV: kind, and any of name, site, office, link_gbps, link_ms, cores, x_m, y_m", VRAN},
    [LOCAL_OFFICES] = {.name = "local_offices", INTEGER(1, WS_CELL_MAX_RUS),
        .default_help = "one for 20 sites, without a topology", .help = "each serves a group of neighbouring sites", VRAN},
    [CENTRAL_CORES] = {.name = "central_cores", CORES, .default_text = "256", .help = "of the central office's servers", VRAN},
    [LOCAL_CORES] = {.name = "local_cores", CORES, .default_text = "64", .help = "of a local office's servers", VRAN},
    [SITE_CORES] = {.name = "site_cores", CORES, .default_text = "8", .help = "of a site's server", VRAN},
    [LOCAL_LINK_GBPS] = {.name = "local_link_gbps", LINK_RATE, .default_text = "100",
        .help = "from the central office to a local one", VRAN},
    [SITE_LINK_GBPS] = {.name = "site_link_gbps", LINK_RATE, .default_text = "10",
        .help = "from a local office to a site", VRAN},
    [LOCAL_LINK_MS] = {.name = "local_link_ms", LINK_DELAY, .default_text = "1",
        .help = "from the central office to a local one", VRAN},
    [SITE_LINK_MS] = {.name = "site_link_ms", LINK_DELAY, .default_text = "0.05",
        .help = "from a local office to a site", VRAN},
    [BUFFER_MS] = {.name = "buffer_ms", REAL(0, 10000, "ms"), .default_text = "20",
        .help = "a link or server drops a packet that has waited this long for its turn", VRAN},
    [FRONTHAUL_LIMIT_MS] = {.name = "fronthaul_limit_ms", LINK_DELAY, .default_text = "0.25",
        .help = "the most that the links from a vDU to its RU may take", VRAN},
    [VCU_CORE_US] = {.name = "vcu_core_us", REAL(0, 1e6, "us"), .default_text = "10",
        .help = "of one core, for a vCU to pass on an IP packet of up to 1500 bytes", VRAN},
    [VDU_CORE_US] = {.name = "vdu_core_us", REAL(0, 1e6, "us"), .default_text = "4",
        .help = "of one core, for a vDU to fill one PRB in one slot", VRAN},
    [SLOTS] = {.name = "slots", INTEGER(1, WS_CELL_MAX_SLOTS), .default_text = "4000",
        .help = "of a replica, the warm-up included", FULL},
    [WARMUP_SLOTS] = {.name = "warmup_slots", INTEGER(0, WS_CELL_MAX_SLOTS), .default_help = "a tenth of slots, up to 2000",
        .help = "the first, which only the time series counts", FULL},
    [WINDOW_SLOTS] = {.name = "window_slots", INTEGER(1, WS_CELL_MAX_WINDOW_SLOTS), .default_text = "80",
        .help = "between two exchanges among the RUs; 1 is exact lock-step", FULL},
    [SHARD_RUS] = {.name = "shard_rus", INTEGER(1, 1e6), .default_help = "a 256th of rus, rounded up",
        .help = "RUs in a block; it changes no result", .bearing = WS_BEARS_ON_SPEED},
    [REPLICAS] = {.name = "replicas", INTEGER(1, 100000), .default_help = "1; with geometry, enough for 50,000 UEs, up to 200",
        .help = "independent drops; intervals need two or more", .bearing = WS_BEARS_ON_EXTENT},
    [CODE_TIMEOUT_S] = WS_CODE_TIMEOUT_PARAM,
};
// clang-format on

void ws_cell_fall_back(ws_params_t *params, size_t key, double value) {
    if (ws_params_is_set(params, key) || !ws_params_applies(params, key))
        return;
    if (ws_cell_params[key].type == WS_PARAM_REAL)
        ws_params_set_real(params, key, value);
    else
        ws_params_set_integer(params, key, (int64_t)value);
}

double ws_cell_value(const ws_params_t *params, size_t key) {
    return ws_cell_params[key].type == WS_PARAM_REAL ? ws_params_real(params, key)
                                                     : (double)ws_params_integer(params, key);
}
