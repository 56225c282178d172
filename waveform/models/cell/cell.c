// Model `cell`: the downlink of a 5G network. docs/cell.md says what is modelled. This file ties
// the folders beside it to the model interface.
#include "common/memory.h"
#include "waveform/models/cell/deployment/shard_order.h"
#include "waveform/models/cell/keys/params.h"
#include "waveform/models/cell/keys/resolve.h"
#include "waveform/models/cell/results/figures.h"
#include "waveform/models/cell/simulation/exchange.h"
#include "waveform/models/cell/simulation/window.h"
#include "waveform/models/cell/state/network.h"
#include "waveform/models/cell/vran/ru/ru_window.h"
#include "waveform/models/cell/vran/vran.h"

#include <stdlib.h>

static ws_plan_t plan(const ws_params_t *params) {
    const ws_cell_settings_t settings = ws_cell_settings(params);
    return (ws_plan_t){settings.windows, settings.shards};
}

static void release(void *prepared) {
    ws_network_t *network = prepared;
    ws_vran_destroy(network->vran);
    ws_vran_ru_destroy(network->vran_ru);
    ws_large_scale_destroy(network->large_scale);
    ws_cell_layout_destroy(network->layout);
    ws_abstraction_destroy(network->abstraction);
    ws_station_destroy(network->station);
    for (size_t i = 0; i < WS_COUNT_OF(network->fadings); i++)
        free(network->fadings[i]);
    ws_attachment_release(network->predictor.code);
    ws_buffer_clear(&network->reporters);
    free(network->shard_order);
    free(network->signals);
    free(network->lumped_loads);
    free(network->summed_loads);
    free(network);
}

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    ws_network_t *network = ws_alloc(1, sizeof *network);
    network->settings = ws_cell_settings(params);
    network->layout = ws_cell_layout_new(params);
    network->shard_order = ws_shard_order_new(network->layout);
    network->large_scale = ws_large_scale_new(&network->settings, network->layout);
    network->offsets = ws_cell_offsets();
    network->predictor = ws_agent_of(params, CQI_PREDICTOR);
    if (!ws_has_vran(&network->settings))
        return network;
    network->vran = ws_vran_new(params, &network->settings, network->layout, error);
    if (network->vran)
        return network;
    release(network);
    return NULL;
}

static const char *const HEADLINES[] = {"fer",
                                        "prb_use",
                                        "bler",
                                        "spectral_efficiency",
                                        "cell_throughput_mbps_mean",
                                        "ue_throughput_mbps_mean",
                                        "ue_throughput_mbps_p5",
                                        "delay_ms_p95",
                                        "met_share",
                                        "cqi_accuracy",
                                        "coupling_gain_db_p50",
                                        "sinr_db_p50",
                                        NULL};

#define LIVELY                                                                                     \
    "scenario=umi\nrus=11\nsmall_rus=2\nues_per_ru=3\nprbs=11\ntraffic=mixed\n"                    \
    "traffic_shares=1/1/1/1/1\nvideo_budget_ms=5\ndriving_share=0.5\ndriving_kmh=300\n"            \
    "time_to_trigger_ms=0\n"

static const char *const PROBES[] = {
    LIVELY "slots=200\nwindow_slots=50",
    LIVELY "scs_khz=15\nslots=150\nwindow_slots=50\ncrowd_share=0.2\ncontroller=adaptive\n"
           "control_period_ms=100\nplacement_period_s=0.1\nembb_vdu=local\nsite_link_gbps=0.02\n"
           "central_cores=0.02",
    NULL};

static const ws_plot_t PLOTS[] = {
    {WS_PLOT_FIGURE, "ue_throughput_mbps_mean", "mean UE throughput (Mb/s)"},
    {WS_PLOT_FIGURE, "cell_throughput_mbps_mean", "mean cell throughput (Mb/s)"},
    {WS_PLOT_FIGURE, "cqi_accuracy", NULL},
    {WS_PLOT_FIGURE, "met_share", NULL},
    {WS_PLOT_HISTOGRAM, "ue_throughput_mbps", "UE throughput (Mb/s)"},
    {WS_PLOT_HISTOGRAM, "sinr_db", "SINR (dB)"},
    {WS_PLOT_HISTOGRAM, "delay_ms", "delay (ms)"},
    {WS_PLOT_HISTOGRAM, "coupling_gain_db", "coupling gain (dB)"},
    {WS_PLOT_SERIES, "delivered_mbps", "delivered (Mb/s)"},
    {WS_PLOT_SERIES, "met_share", NULL}};

const ws_model_t ws_cell_model = {
    .name = "cell",
    .help = "the downlink of a 5G network, with moving UEs and their traffic",
    .revision = 4,
    .probes = PROBES,
    .known_answer = "75433dc5eb98f10762fc31b780004ea8",
    .params = ws_cell_params,
    .param_count = PARAM_COUNT,
    .layout = {.fields = ws_cell_fields, .field_count = WS_ALL_CELL_FIELDS},
    .figures = ws_cell_figures,
    .figure_count = WS_CELL_FIGURES,
    .report = ws_cell_report,
    .headlines = HEADLINES,
    .series_columns = ws_cell_series_columns,
    .series_column_count = WS_CELL_SERIES_COLUMNS,
    .report_series = ws_cell_report_series,
    .resolve = ws_cell_resolve,
    .prepare = prepare,
    .release = release,
    .run_block = ws_cell_run_block,
    .plan = plan,
    .exchange = ws_cell_exchange,
    .counts_packets = true,
    .plots = PLOTS,
    .plot_count = WS_COUNT_OF(PLOTS),
    .features = WS_CAN_KEEP_STATE,
};
