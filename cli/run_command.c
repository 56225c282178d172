#include "bridge/code.h"
#include "cli/shared/foreground.h"
#include "common/isa.h"
#include "common/os/clock.h"
#include "common/os/signals.h"
#include "common/os/terminal.h"
#include "coordinator/server/probes.h"
#include "coordinator/service/farm_status.h"
#include "report/farm_use.h"
#include "report/render.h"
#include "report/status_text.h"
#include "sweep/input/input.h"

#include <inttypes.h>

enum { REPORT = WS_FARM_OPTION_COUNT, VERBOSE, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_FARM_OPTIONS,
    [REPORT] = {.name = "report",
                .type = WS_PARAM_TEXT,
                .help = "FILE.html: keep the page of 'wavesweep report' fresh there"},
    [VERBOSE] = {.name = "verbose",
                 WS_FLAG,
                 .help =
                     "also say how well the workers were used, as a run with remote workers does"},
};

// A worker's name starts with that of its key, and this machine's workers have the key "local".
static bool has_remote_worker(const ws_farm_status_t *status) {
    for (size_t i = 0; i < status->worker_count; i++)
        if (strncmp(status->workers[i].name, "local/", strlen("local/")) != 0)
            return true;
    return false;
}

static void report(const ws_params_t *options, const ws_queue_t *queue, const ws_job_t *job,
                   int64_t duration_ms) {
    const ws_block_usage_t usage = ws_queue_block_usage(queue, job);
    ws_farm_status_t status = {0};
    ws_farm_status_add_workers(&status, ws_queue_ledger(queue));
    const size_t workers = status.worker_count;
    const bool is_remote = has_remote_worker(&status);
    if (workers > 0 && (is_remote || ws_params_is_set(options, VERBOSE))) {
        const ws_coupling_t coupling = ws_queue_coupling(queue, job);
        ws_print_workers(stderr, &status, true);
        ws_print_block_usage(stderr, &usage);
        ws_print_coupling(stderr, &coupling, ws_queue_has_finished(queue, job));
    }
    ws_farm_status_clear(&status);
    fprintf(stderr, "computed %" PRIu64 " block%s", usage.kept_blocks,
            usage.kept_blocks == 1 ? "" : "s");
    if (workers > 0)
        fprintf(stderr, " in %.1f s on %zu worker%s", (double)duration_ms / 1000, workers,
                workers == 1 ? "" : "s");
    if (workers > 0 && !is_remote)
        fprintf(stderr, " (%s)", ws_isa_name(ws_isa_active()));
    fprintf(stderr, "; results are in %s\n", ws_params_text(options, WS_FARM_DB));
}

static ws_exit_t run_sweep(ws_sweep_t *sweep, const ws_params_t *options, ws_refresher_t *refresher,
                           ws_error_t *error) {
    ws_foreground_t *foreground = ws_foreground_new(options, sweep->max_workers, error);
    if (!foreground)
        return ws_exit_of_error(error);
    const ws_farm_t *farm = ws_foreground_farm(foreground);
    ws_foreground_refresh(foreground, refresher);
    const int64_t start_ms = ws_clock_ms();
    const ws_job_t *job = ws_foreground_run(foreground, sweep, true, error);
    if (job)
        report(options, ws_server_queue(ws_farm_server(farm)), job, ws_clock_ms() - start_ms);
    ws_exit_t status = job && ws_render_table(stdout, ws_farm_database(farm), &(ws_selection_t){0},
                                              ws_terminal_columns(stdout), error)
                           ? ws_foreground_outcome(foreground, error)
                           : WS_EXIT_FAILED;
    if (!job)
        status = ws_stop_signal ? WS_EXIT_INTERRUPTED : ws_exit_of_error(error);
    if (job && refresher && !ws_refresher_finish(refresher) && status == WS_EXIT_DONE) {
        ws_error_set(error, NULL, "the results are stored, but the report is not written");
        status = WS_EXIT_FAILED;
    }
    ws_foreground_close(foreground);
    ws_foreground_destroy(foreground);
    return status;
}

// Tries users' code on its first block. That runs on a thread, so that Ctrl-C can end it.
static ws_exit_t probe(ws_sweep_t *sweep, ws_error_t *error) {
    ws_probing_t *probing = ws_probing_new(sweep);
    while (probing && !ws_stop_signal && !ws_probing_is_done(probing))
        ws_clock_sleep_ms(1);
    ws_exit_t status = WS_EXIT_DONE;
    if (ws_stop_signal) {
        ws_error_set(error, NULL, "interrupted in the first block of your code");
        status = WS_EXIT_INTERRUPTED;
    } else if (probing && !ws_probing_outcome(probing, error)) {
        status = WS_EXIT_BAD_INPUT;
    } else if (probing && *error->text) {
        fprintf(stderr, "warning: %s\n", error->text);
    }
    ws_probing_destroy(probing);
    return status;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    ws_refresher_t *refresher = NULL;
    if (ws_params_is_set(options, REPORT) &&
        !(refresher = ws_refresher_new(ws_params_text(options, WS_FARM_DB),
                                       ws_params_text(options, REPORT), error)))
        return WS_EXIT_BAD_INPUT;
    ws_code_set_policy(WS_CODE_ACCEPTED);
    ws_sweep_t *sweep = ws_sweep_of_words(ws_sweep_words(arguments), error);
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if (sweep) {
        ws_sweep_print_cautions(stderr, sweep);
        ws_catch_stop_signals();
        status = probe(sweep, error);
    }
    if (status == WS_EXIT_DONE)
        status = run_sweep(sweep, options, refresher, error);
    ws_sweep_destroy(sweep);
    ws_refresher_destroy(refresher);
    return status;
}

const ws_command_t ws_run_command = {
    .name = "run",
    .usage =
        "[SWEEP.ini] [key=value ...] [--db FILE] [--workers N] [--listen HOST:PORT --key FILE]",
    .summary = "run a sweep, or go on with one, and print its table",
    .details =
        "Runs a sweep and prints its table. A key with several values is an axis:\n\n"
        "  wavesweep run code=conv generators=753/561 info_bits=184 ebn0_db=1:0.5:4\n\n"
        "key=value overrides the file, and is enough without one; 'wavesweep models' lists\n"
        "the keys. Whatever the database holds already is not computed again. With --listen,\n"
        "other machines can join with 'wavesweep worker'. The results never depend on the\n"
        "workers.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
