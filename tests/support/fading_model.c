#include "tests/support/fading_model.h"

#include "common/exact_math.h"
#include "tests/support/check.h"
#include "tests/support/toy_model.h"
#include "tests/support/toy_runs.h"
#include "waveform/runtime/estimates.h"

enum { SNR_DB, TRANSMISSIONS, DIVERSITY, TEST_NAME, BLOCK_FRAMES, PARAM_COUNT };
enum { SLOTS = WS_STANDARD_CELLS, FIRST_ERRORS };
enum { FRAME_BITS = 100, WRONG_BITS = 10, PEAK_MBPS = 40 };

#define WHOLE(most, usual) .type = WS_PARAM_INTEGER, .min = 1, .max = (most), .default_text = #usual

static const ws_param_t PARAMS[PARAM_COUNT] = {
    [SNR_DB] = {.name = "snr_db",
                .type = WS_PARAM_REAL,
                .unit = "dB",
                .min = -99,
                .max = 99,
                .default_text = "0",
                .is_curve_axis = true,
                .help = "the mean SNR"},
    [TRANSMISSIONS] = {.name = "transmissions", WHOLE(4, 4), .help = "the most of a frame"},
    [DIVERSITY] = {.name = "diversity", WHOLE(64, 2), .help = "the paths that fade"},
    [TEST_NAME] = {.name = "test",
                   WS_CHOICES("none", "near", "far"),
                   .default_text = "none",
                   .help = "the requirement"},
    [BLOCK_FRAMES] = {.name = "block_frames", WHOLE(1000, 16), .help = "the slots of a block"},
};

static const ws_field_t FIELDS[] = {{.name = "slots"}, {.name = "first_errors"}};
static const char *const FIGURES[] = {"throughput_mbps", "throughput_share", "first_fer",
                                      "transmissions_mean", "peak_mbps"};
static const ws_plot_t PLOTS[] = {{WS_PLOT_FIGURE, "throughput_mbps", NULL},
                                  {WS_PLOT_FIGURE, "throughput_share", "share of the peak"},
                                  {WS_PLOT_FIGURE, "first_fer", NULL},
                                  {WS_PLOT_FIGURE, "fer", "residual BLER"}};

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    (void)error;
    const int64_t slots = ws_params_integer(params, BLOCK_FRAMES);
    const int64_t least = slots / ws_params_integer(params, TRANSMISSIONS);
    *shape = (ws_shape_t){.block_frames = (uint64_t)slots,
                          .burst_bits = FRAME_BITS,
                          .least_block_frames = (uint64_t)WS_MAX(least, 1)};
    return true;
}

static double draw(ws_xoshiro_t *random) {
    return (double)((ws_xoshiro_next(random) >> 11) + 1) * 0x1p-53;
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    ws_xoshiro_t random = block->entry;
    const int64_t paths = ws_params_integer(prepared, DIVERSITY);
    const int64_t most = ws_params_integer(prepared, TRANSMISSIONS);
    double product = 1;
    for (int64_t path = 0; path < paths; path++)
        product *= draw(&random);
    const double snr =
        -ws_log(product) / (double)paths * ws_from_db(ws_params_real(prepared, SNR_DB));
    for (int64_t slots = ws_params_integer(prepared, BLOCK_FRAMES); slots > 0;) {
        const double needed = 0.9 + 0.2 * draw(&random);
        int64_t sent = 1;
        while (sent < most && (double)sent * snr < needed)
            sent++;
        const bool is_lost = (double)sent * snr < needed;
        ws_block_frame(block, FRAME_BITS, is_lost ? WRONG_BITS : 0, is_lost);
        block->tally[SLOTS].count += (uint64_t)sent;
        block->tally[FIRST_ERRORS].count += snr < needed;
        slots -= sent;
    }
    return true;
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    (void)params;
    const double frames = (double)tally[WS_FRAMES].count, slots = (double)tally[SLOTS].count;
    const double share = (frames - (double)tally[WS_FRAME_ERRORS].count) / slots;
    const double values[] = {PEAK_MBPS * share, share, (double)tally[FIRST_ERRORS].count / frames,
                             slots / frames, PEAK_MBPS};
    memcpy(figures, values, sizeof values);
}

static ws_throughput_t throughput(const ws_params_t *params) {
    return (ws_throughput_t){FIGURES[0], PEAK_MBPS, ws_params_integer(params, TRANSMISSIONS) > 1};
}

static ws_requirement_t requirement(const ws_params_t *params) {
    static const ws_requirement_t REQUIREMENTS[] = {{0}, {"near", 3.2, 0.7}, {"far", 30, 0.7}};
    return REQUIREMENTS[ws_params_integer(params, TEST_NAME)];
}

const ws_model_t fading_model = {
    .name = "toy_fading",
    .help = "a link with HARQ under slow fading",
    .revision = 1,
    .probes = (const char *const[]){"snr_db=0\n", NULL},
    .known_answer = "fd68f6a9d38d9ed2c4b8ef8cffe87f65",
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .headlines = (const char *const[]){"throughput_mbps", "first_fer", "fer", "frames", NULL},
    .resolve = resolve,
    .prepare = toy_prepare,
    .release = toy_release,
    .run_block = run_block,
    .plots = PLOTS,
    .plot_count = WS_COUNT_OF(PLOTS),
    .features = WS_HAS_CORRELATED_FRAMES | WS_COUNTS_TRANSPORT_BLOCKS,
    .throughput = throughput,
    .fixed_figures = (const char *const[]){"peak_mbps", NULL},
    .stop_figure = "throughput_share",
    .requirement = requirement,
    .share_figure = "throughput_share"};

double fading_long_run(const char *settings, const char *figure, uint64_t blocks) {
    ws_sweep_t *sweep = toy_sweep_of("model=toy_fading seed=0 %s", settings);
    const ws_point_t *point = sweep->points[0].point;
    ws_cell_t total[TOY_CELLS] = {{0}}, tally[TOY_CELLS];
    for (uint64_t block = 0; block < blocks; block++) {
        toy_tally(point, block, tally);
        ws_tally_add(&point->layout, total, tally);
    }
    double *values = ws_estimates_new(point->model, point->params, &point->layout, total);
    const double value = values[ws_figure_find(point->model, figure)];
    free(values);
    ws_sweep_destroy(sweep);
    return value;
}

double fading_coverage(const char *settings, const char *figure, double truth, int seeds) {
    int covered = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        toy_run_t run = toy_run(toy_sweep_of("model=toy_fading seed=%d %s", seed, settings));
        const ws_interval_t interval = toy_curve_of(run.job, figure).items[0].y;
        covered += interval.low <= truth && truth <= interval.high;
        toy_run_clear(&run);
    }
    return (double)covered / seeds;
}
