// The model `nr`: the 5G NR shared channel on a fading link. This file describes the model to the
// farm, and turns its tallies into figures.
#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/models/nr/config.h"
#include "waveform/models/nr/conformance.h"
#include "waveform/models/nr/defaults.h"
#include "waveform/models/nr/resolve.h"
#include "waveform/models/nr/simulator.h"
#include "waveform/models/nr/tally.h"

#include <math.h>

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    return ws_nr_simulator_new(params, error);
}

static void release(void *prepared) {
    ws_nr_simulator_destroy(prepared);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    ws_nr_simulate(prepared, block);
    return true;
}

// In the order of the cells in tally.h.
static const ws_field_t FIELDS[] = {{.name = "blocks", .type = WS_FIELD_COUNTER},
                                    {.name = "sent_slots", .type = WS_FIELD_COUNTER},
                                    {.name = "first_errors", .type = WS_FIELD_COUNTER},
                                    {.name = "decodings", .type = WS_FIELD_COUNTER},
                                    {.name = "iterations", .type = WS_FIELD_COUNTER},
                                    {.name = "mcs", .type = WS_FIELD_COUNTER},
                                    {.name = "layers", .type = WS_FIELD_COUNTER},
                                    {.name = "share", .type = WS_FIELD_SUM},
                                    {.name = "error_energy", .type = WS_FIELD_SUM},
                                    {.name = "channel_energy", .type = WS_FIELD_SUM},
                                    {.name = "distortion_energy", .type = WS_FIELD_SUM},
                                    {.name = "signal_energy", .type = WS_FIELD_SUM}};

static const char *const FIGURES[] = {
    "throughput_mbps", "throughput_share",    "first_fer",      "transmissions_mean",
    "iterations_mean", "estimation_error_db", "distortion_db",  "mcs_mean",
    "layers_mean",     "peak_mbps",           "tbs_bits",       "code_blocks",
    "coded_bits",      "required_share",      "required_snr_db"};

static double ratio_of(const ws_cell_t *tally, size_t sum, size_t count) {
    return tally[count].count > 0 ? (double)tally[sum].count / (double)tally[count].count : NAN;
}

static double ratio_db(const ws_cell_t *tally, size_t energy, size_t reference) {
    return tally[energy].sum > 0 && tally[reference].sum > 0
               ? ws_to_db(tally[energy].sum / tally[reference].sum)
               : NAN;
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const ws_nr_config_t config = ws_nr_config(params);
    const size_t layers = config.allocation.layers;
    const ws_sch_format_t format = ws_nr_block_format(&config, WS_FULL_SLOT, config.mcs, layers);
    const ws_slot_format_t slot =
        ws_nr_slot_format(&config, WS_FULL_SLOT,
                          ws_nr_size(params, WS_NR_RESERVED) == WS_NR_RESERVED_ALL_SLOTS, layers);
    const uint64_t blocks = tally[WS_NR_BLOCKS].count;
    const double share = blocks > 0 ? tally[WS_NR_SHARE_SUM].sum / (double)blocks : NAN;
    const double peak_mbps = ws_nr_peak_mbps(&config);
    *figures++ = share * peak_mbps;
    *figures++ = share;
    *figures++ = ratio_of(tally, WS_NR_FIRST_ERRORS, WS_FRAMES);
    *figures++ = ratio_of(tally, WS_NR_SENT_SLOTS, WS_FRAMES);
    *figures++ = ratio_of(tally, WS_NR_DECODER_ITERATIONS, WS_NR_DECODINGS);
    *figures++ = ratio_db(tally, WS_NR_ERROR_ENERGY, WS_NR_CHANNEL_ENERGY);
    *figures++ = ratio_db(tally, WS_NR_DISTORTION_ENERGY, WS_NR_SIGNAL_ENERGY);
    *figures++ = config.adapts ? ratio_of(tally, WS_NR_MCS_SUM, WS_FRAMES) : NAN;
    *figures++ = config.adapts ? ratio_of(tally, WS_NR_LAYERS_SUM, WS_FRAMES) : NAN;
    *figures++ = peak_mbps;
    *figures++ = config.adapts ? NAN : (double)format.payload_bits;
    *figures++ = config.adapts ? NAN : (double)ws_sch_code(&format).framing.blocks;
    *figures++ =
        config.adapts ? NAN : (double)(slot.slot_data_elements * layers * format.mcs.symbol_bits);
    const ws_requirement_t requirement = ws_nr_requirement(params);
    *figures++ = requirement.name ? requirement.throughput_share : NAN;
    *figures = requirement.name ? requirement.axis_value : NAN;
}

static ws_throughput_t throughput(const ws_params_t *params) {
    const ws_nr_config_t config = ws_nr_config(params);
    return (ws_throughput_t){"throughput_mbps", ws_nr_peak_mbps(&config), config.transmissions > 1};
}

// Shannon's limit for a layer that has its share of the antennas, and a fading link's distance from
// it.
static double waterfall_guess(const ws_params_t *params, size_t axis) {
    (void)axis;
    const ws_nr_config_t config = ws_nr_config(params);
    const ws_nr_mcs_t *mcs = ws_nr_config_mcs(&config, config.adapts ? config.mcs / 2 : config.mcs);
    const double bits = (double)(mcs->symbol_bits * mcs->rate_x2048) / WS_NR_RATE_UNIT, gap_db = 4;
    const double layers = (double)config.allocation.layers;
    const double combined = (double)config.fading.rx_antennas - (layers - 1) * 0.75;
    return ws_to_db((ws_exp(ws_log(2) * bits) - 1) * layers / combined) + gap_db;
}

static const ws_plot_t PLOTS[] = {
    {WS_PLOT_FIGURE, "throughput_mbps", NULL},
    {WS_PLOT_FIGURE, "throughput_share", "throughput over its peak"},
    {WS_PLOT_FIGURE, "first_fer", NULL},
    {WS_PLOT_FIGURE, "fer", NULL},
    {WS_PLOT_FIGURE, "estimation_error_db", "error of the channel estimate (dB)"}};

// Together they reach every kernel of the model.
static const char *const PROBES[] = {
    ("prbs=4\nmcs=19\nlayers=2\ntx_antennas=4\nchannel=cdl-c\nprecoder=type1\ndetector=ml\ninr_db="
     "10\ntransmissions=2\nsnr_db=6\nblock_frames=8"),
    ("direction=uplink\nwaveform=dft-s-ofdm\nprbs=5\nchannel=tdld30\ncorrelation=medium\nestimator="
     "ls\nbackoff_db=4\n"
     "phase_noise_dbc_hz=-90\nfrequency_offset_hz=200\ntransmissions=1\nsnr_db=4\nblock_frames=6"),
    ("prbs=8\nmcs_table=4\nmcs=23\nlayers=4\nrx_antennas=6\nprecoder=svd\nevm_percent="
     "2\ntransmissions=1\nsnr_db=28\nblock_frames=4"),
    NULL};

const ws_model_t ws_nr_model = {
    .name = "nr",
    .help = "the 5G NR shared channel, with OFDM, MIMO, channel estimation and HARQ",
    .revision = 1,
    .probes = PROBES,
    .known_answer = "b9a5fa761632d11ab789f8ed2846c2c2",
    .params = ws_nr_params,
    .param_count = WS_NR_KEY_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .headlines =
        (const char *const[]){"frames", "throughput_mbps", "throughput_share", "first_fer", "fer",
                              "mcs_mean", "layers_mean", "required_share", "required_snr_db", NULL},
    .resolve = ws_nr_resolve,
    .prepare = prepare,
    .release = release,
    .run_block = run_block,
    .plots = PLOTS,
    .plot_count = WS_COUNT_OF(PLOTS),
    .features = WS_HAS_CORRELATED_FRAMES | WS_COUNTS_TRANSPORT_BLOCKS,
    .throughput = throughput,
    .waterfall_guess = waterfall_guess,
    .fixed_figures = (const char *const[]){"peak_mbps", "tbs_bits", "code_blocks", "coded_bits",
                                           "required_share", "required_snr_db", NULL},
    .imply = ws_nr_imply,
    .stop_figure = "throughput_mbps",
    .requirement = ws_nr_requirement,
    .share_figure = "throughput_share",
};
