// The model `wifi`: the data field of an 802.11ax downlink packet, as one of its users receives it.
// This file describes the model to the farm, and turns its tallies into figures.
#include "common/interval.h"
#include "waveform/models/wifi/abstraction/abstraction_settings.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/models/wifi/settings.h"

#include <math.h>

// Only the one that the point's `fidelity` asks for is set.
typedef struct {
    ws_wifi_simulator_t *full;
    ws_wifi_abstraction_t *abstraction;
} prepared_point_t;

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    const ws_wifi_config_t full = ws_wifi_config(params);
    const bool is_full = ws_params_integer(params, WS_WIFI_KEY_FIDELITY) == WS_WIFI_FULL_PHY;
    ws_wifi_abstraction_config_t abstraction;
    const char *caution = NULL;
    if (!is_full && !ws_wifi_abstraction_config(params, &full, &abstraction, &caution, error))
        return NULL;
    prepared_point_t *point = ws_alloc(1, sizeof *point);
    if (is_full)
        point->full = ws_wifi_simulator_new(&full);
    else
        point->abstraction = ws_wifi_abstraction_new(&abstraction);
    return point;
}

static void release(void *prepared) {
    prepared_point_t *point = prepared;
    ws_wifi_simulator_destroy(point->full);
    ws_wifi_abstraction_destroy(point->abstraction);
    free(point);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    const prepared_point_t *point = prepared;
    if (point->full)
        ws_wifi_simulate(point->full, block);
    else
        ws_wifi_abstraction_run(point->abstraction, block);
    return true;
}

// In the order of the cells in tally.h.
static const ws_field_t FIELDS[] = {{.name = "codewords", .type = WS_FIELD_COUNTER},
                                    {.name = "iterations", .type = WS_FIELD_COUNTER},
                                    {.name = "sinr_db", .type = WS_FIELD_SUM},
                                    {.name = "effective_sinr_db_squared", .type = WS_FIELD_SUM},
                                    {.name = "effective_sinr_db",
                                     .type = WS_FIELD_HISTOGRAM,
                                     .bins = WS_EFFECTIVE_BIN_COUNT,
                                     .low = WS_EFFECTIVE_LOW_DB,
                                     .high = WS_EFFECTIVE_HIGH_DB}};

static const char *const FIGURES[] = {"throughput_mbps",
                                      "throughput_mbps_low",
                                      "throughput_mbps_high",
                                      "phy_rate_mbps",
                                      "tones",
                                      "symbols",
                                      "sinr_db_mean",
                                      "iterations_mean",
                                      "effective_sinr_db_std"};

static double effective_deviation_db(const ws_cell_t *tally) {
    const double frames = (double)tally[WS_FRAMES].count,
                 mean = tally[WS_WIFI_EFFECTIVE_DB].sum / frames;
    return sqrt(fmax(tally[WS_WIFI_EFFECTIVE_DB_SQUARED].sum / frames - mean * mean, 0));
}

static ws_throughput_t throughput(const ws_params_t *params) {
    const ws_wifi_packet_t packet = ws_wifi_config(params).packet;
    return (ws_throughput_t){.figure = "throughput_mbps",
                             .peak = 8 * (double)packet.mode.payload_bytes /
                                     ((double)packet.symbols * ws_wifi_symbol_us(params))};
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const ws_wifi_packet_t packet = ws_wifi_config(params).packet;
    const int64_t fidelity = ws_params_integer(params, WS_WIFI_KEY_FIDELITY);
    const double symbol_us = ws_wifi_symbol_us(params);
    const double frames = (double)tally[WS_FRAMES].count;
    const double codewords = (double)tally[WS_WIFI_CODEWORDS].count;
    figures = ws_interval_put(figures, ws_goodput_interval(tally, throughput(params).peak));
    *figures++ = (double)packet.symbol_data_bits / symbol_us;
    *figures++ = (double)ws_wifi_ru_formats[packet.mode.ru_size].tones;
    *figures++ = (double)packet.symbols;
    *figures++ =
        frames > 0 && fidelity != WS_WIFI_LOG_SGN ? tally[WS_WIFI_SINR_DB].sum / frames : NAN;
    *figures++ = codewords > 0 ? (double)tally[WS_WIFI_ITERATIONS].count / codewords : NAN;
    *figures = frames > 0 && fidelity != WS_WIFI_FULL_PHY ? effective_deviation_db(tally) : NAN;
}

static const char *const SURVEY_COLUMNS[] = {"eesm_beta", "rbir_beta", "effective_sinr_db",
                                             "packets", "packet_errors"};

// Fills in a row of `export --table series`: one effective-SINR bin of one candidate beta.
static void report_survey(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                          uint64_t blocks, double *columns) {
    (void)blocks;
    const ws_survey_t survey = ws_wifi_config(params).survey;
    const size_t candidate = row / WS_SURVEY_BINS;
    *columns++ = candidate < WS_EESM_BETAS ? ws_survey_beta(&survey, candidate) : NAN;
    *columns++ = candidate < WS_EESM_BETAS ? NAN : ws_survey_beta(&survey, candidate);
    *columns++ = ws_survey_bin_db(&survey, row % WS_SURVEY_BINS);
    *columns++ = (double)cells[WS_SURVEY_PACKETS].count;
    *columns = (double)cells[WS_SURVEY_ERRORS].count;
}

static const char *const PROBES[] = {
    ("allocation=97\nuser=2\nmcs=4\npayload_bytes=100\ntx_antennas=4\nrx_antennas=3\nstreams=2\n"
     "channel=tgax-b\ndistance_m=3\ninterferers=1\nsir_db=20\nsnr_db=15\nblock_frames=32"),
    "mcs=7\ncoding=bcc\npayload_bytes=100\nchannel=tgax-d\nsnr_db=20\nsurvey_db=18\nblock_frames="
    "32",
    NULL};

const ws_model_t ws_wifi_model = {
    .name = "wifi",
    .help = "the 802.11ax data field, with OFDMA, MIMO and MU-MIMO on indoor channels",
    .revision = WS_WIFI_REVISION,
    .probes = PROBES,
    .known_answer = "f00e18001fe3e648a0c0df31f32eac26",
    .params = ws_wifi_params,
    .param_count = WS_WIFI_KEY_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .fixed_figures = (const char *const[]){"phy_rate_mbps", "tones", "symbols", NULL},
    .throughput = throughput,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .series_columns = SURVEY_COLUMNS,
    .series_column_count = WS_COUNT_OF(SURVEY_COLUMNS),
    .report_series = report_survey,
    .resolve = ws_wifi_resolve,
    .prepare = prepare,
    .release = release,
    .run_block = run_block,
    .counts_packets = true,
};
