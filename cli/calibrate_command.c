#include "calibration/calibrate.h"
#include "cli/shared/foreground.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/file_info.h"
#include "common/os/signals.h"
#include "report/output_file.h"
#include "sweep/text_file.h"

#include <inttypes.h>
#include <limits.h>

enum { OUTPUT = WS_FARM_OPTION_COUNT, PACKETS, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_FARM_OPTIONS,
    [OUTPUT] = {.name = "output", .type = WS_PARAM_TEXT, .help = "or -o: the file to write"},
    [PACKETS] = {.name = "packets",
                 .type = WS_PARAM_INTEGER,
                 .min = 2000,
                 .max = 1e9,
                 .default_text = "40000",
                 .help = "at each SNR; the default serves down to a PER of 0.01"},
};

typedef struct {
    ws_foreground_t *foreground;
    size_t setup, setup_count;
    uint64_t blocks; // computed so far
} progress_t;

static bool run_sweep(void *context, ws_sweep_t *sweep, ws_cell_t **tallies, ws_error_t *error) {
    progress_t *progress = context;
    fprintf(stderr, "set-up %zu of %zu: %s\n", progress->setup + 1, progress->setup_count,
            sweep->points[0].series);
    const ws_job_t *job = ws_foreground_run(progress->foreground, sweep, false, error);
    bool ok = job && ws_foreground_outcome(progress->foreground, error) == WS_EXIT_DONE;
    for (size_t i = 0; ok && i < sweep->point_count; i++)
        if (ws_job_has_point(job, i) && ws_fold_reason(ws_job_fold(job, i)) != WS_SKIPPED) {
            tallies[i] = ws_alloc(ws_layout_bytes(&sweep->points[i].point->layout), 1);
            ok = ws_job_read_tally(job, i, tallies[i]) ||
                 ws_fail(error, "a result cannot be read back from the database");
        }
    ws_server_t *server = ws_farm_server(ws_foreground_farm(progress->foreground));
    progress->blocks += ok ? ws_queue_block_usage(ws_server_queue(server), job).kept_blocks : 0;
    ws_foreground_close(progress->foreground);
    return ok;
}

static bool serve_workers(void *context, ws_error_t *error) {
    const progress_t *progress = context;
    return !ws_stop_signal &&
           ws_farm_step(ws_foreground_farm(progress->foreground), INT_MAX, error);
}

// A mistyped -o must not overwrite the sweep file or the database.
static bool may_replace(const char *path, ws_error_t *error) {
    const ws_file_info_t info = ws_file_info(path);
    if (info.kind == WS_NO_FILE || (info.kind == WS_REGULAR_FILE && info.bytes == 0))
        return true;
    char *text = info.kind == WS_REGULAR_FILE ? ws_text_file_read(path, 64, error) : NULL;
    const bool is_calibration =
        text && strncmp(text, WS_CALIBRATION_MAGIC " ", sizeof WS_CALIBRATION_MAGIC) == 0;
    const bool is_newer = is_calibration && strtol(text + sizeof WS_CALIBRATION_MAGIC, NULL, 10) >
                                                WS_CALIBRATION_VERSION;
    free(text);
    if (is_newer)
        return ws_fail(error, "%.300s is of a newer wavesweep; choose another -o", path);
    return is_calibration ||
           ws_fail(error, "%.300s exists and is no calibration; choose another -o", path);
}

static bool write_file(const char *path, const ws_calibration_t *calibration, const char *report,
                       ws_error_t *error) {
    if (!may_replace(path, error))
        return false;
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    ws_calibration_format.write(calibration, to);
    for (const char *line = report; *line; line += strcspn(line, "\n") + 1)
        fprintf(to, "%s#%s%.*s\n", line == report ? "\n" : "", *line == '\n' ? "" : " ",
                (int)strcspn(line, "\n"), line);
    ws_text_stream_close(to);
    const bool ok = ws_file_replace(path, (ws_reader_t){(uint8_t *)text, length}, error);
    free(text);
    return ok;
}

static ws_exit_t calibrate(ws_calibration_plan_t *plan, const ws_params_t *options,
                           ws_error_t *error) {
    const int64_t start_ms = ws_clock_ms();
    progress_t progress = {.foreground = ws_foreground_new(options, plan->max_workers, error),
                           .setup_count = plan->calibration.count};
    if (!progress.foreground)
        return ws_exit_of_error(error);
    char *report = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&report, &length);
    bool ok = true;
    for (; ok && progress.setup < progress.setup_count; progress.setup++) {
        fputs(progress.setup ? "\n" : "", to);
        ok = ws_calibrate(&plan->calibration.setups[progress.setup],
                          &plan->setup_plans[progress.setup],
                          (uint64_t)ws_params_integer(options, PACKETS),
                          &(ws_sweep_executor_t){&progress, run_sweep, serve_workers}, to, error);
    }
    ws_text_stream_close(to);
    ws_foreground_destroy(progress.foreground);
    const char *path = ws_params_text(options, OUTPUT);
    ok = ok && write_file(path, &plan->calibration, report, error);
    if (ok) {
        fprintf(stderr, "computed %" PRIu64 " blocks in %.1f s; the calibration is in %s\n",
                progress.blocks, (double)(ws_clock_ms() - start_ms) / 1000, path);
        fputs(report, stdout);
    }
    free(report);
    if (ok || !ws_stop_signal)
        return ok ? WS_EXIT_DONE : ws_exit_of_error(error);
    ws_error_set(error, NULL, "interrupted; the same command goes on from here");
    return WS_EXIT_INTERRUPTED;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_calibration_plan_t plan = {0};
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if ((ws_params_is_set(arguments->options, OUTPUT) ||
         ws_fail(error, "calibrate needs -o FILE")) &&
        ws_calibration_plan_read(&plan, ws_sweep_words(arguments), error) &&
        may_replace(ws_params_text(arguments->options, OUTPUT), error) &&
        ws_file_can_be_replaced(ws_params_text(arguments->options, OUTPUT), error)) {
        ws_catch_stop_signals();
        status = calibrate(&plan, arguments->options, error);
    }
    ws_calibration_plan_clear(&plan);
    return status;
}

const ws_command_t ws_calibrate_command = {
    .name = "calibrate",
    .usage = "[SWEEP.ini] [key=value ...] -o FILE [--packets N] [--db FILE] [--workers N]\n"
             "                           [--listen HOST:PORT --key FILE]",
    .summary = "fit the fast fidelities of model wifi to its full PHY",
    .details =
        "Simulates each set-up of a wifi sweep with the full PHY, fits eesm, rbir and log-sgn to "
        "it,\n"
        "and prints how well they fit:\n\n"
        "  wavesweep calibrate mcs=4 channel=tgax-d -o mcs4.cal\n"
        "  wavesweep run model=wifi mcs=4 channel=tgax-d snr_db=10:25 \\\n"
        "      fidelity=log-sgn calibration=mcs4.cal\n\n"
        "log-sgn then serves the range of snr_db; without that key, the range is picked. The\n"
        "sweep's fidelity, calibration and stop rule are ignored. Whatever the database holds\n"
        "already is not computed again.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
