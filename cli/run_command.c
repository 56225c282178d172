#include "cli/command.h"
#include "cli/grid.h"
#include "cli/local_workers.h"
#include "cli/progress.h"
#include "cli/table.h"
#include "cli/text_file.h"
#include "common/clock.h"
#include "common/isa.h"
#include "common/memory.h"
#include "coordinator/record.h"
#include "coordinator/server.h"
#include "waveform/registry.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DB, WORKERS, OPTION_COUNT };
enum { STEP_MS = 50, COMMIT_PERIOD_MS = 250, DEATHS_PER_WORKER = 5 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [DB] = {.name = "db",
            .type = WS_PARAM_TEXT,
            .default_text = "results.db",
            .help = "the database to resume from and to write to"},
    [WORKERS] = {.name = "workers",
                 .type = WS_PARAM_INTEGER,
                 .min = 1,
                 .max = 512,
                 .default_help = "one for each core",
                 .help = "local worker processes; the results do not depend on it"},
};

typedef struct {
    ws_database_t *database;
    ws_job_t *job;
    ws_progress_t *progress;
    ws_server_t *server;
    ws_local_workers_t *workers;
    size_t worker_count;
    size_t futile_deaths; // since a block was last folded
    uint64_t blocks_at_last_death;
} run_t;

static volatile sig_atomic_t is_interrupted;

static void on_interrupt(int signal_number) {
    (void)signal_number;
    is_interrupted = 1;
}

static void catch_signals(void) {
    const struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); // a file size limit then fails the write, as a full disk does
}

// A file may have '=' in its name, but no key has a '/' or a '.'.
static bool is_setting(const char *operand) {
    return operand[strcspn(operand, "=/.")] == '=' && access(operand, F_OK) != 0;
}

static bool read_file(ws_settings_t *settings, const char *path, ws_error_t *error) {
    char *text = ws_text_file_read(path, error);
    const bool ok = text && ws_settings_parse_file(settings, path, text, error);
    free(text);
    return ok;
}

static ws_sweep_t *read_sweep(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_settings_t *settings = ws_settings_new();
    const char *path = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < arguments->operand_count; i++) {
        const char *operand = arguments->operands[i];
        if (is_setting(operand))
            continue;
        ok = !path || ws_fail(error,
                              "'%.200s' and '%.200s' cannot both be the sweep file; write a "
                              "setting as key=value, without spaces",
                              path, operand);
        path = operand;
    }
    ok = ok && (!path || read_file(settings, path, error));
    for (size_t i = 0; ok && i < arguments->operand_count; i++)
        if (arguments->operands[i] != path)
            ok = ws_settings_parse_argument(settings, arguments->operands[i], error);
    ws_sweep_t *sweep = ok ? ws_grid_expand(settings, ws_models, error) : NULL;
    ws_settings_destroy(settings);
    return sweep;
}

// Replaces the workers that have died, unless that has stopped doing any good.
static bool keep_workers(run_t *run, ws_error_t *error) {
    ws_error_t how;
    for (pid_t pid = 0; !is_interrupted && (pid = ws_local_workers_reap(run->workers, &how)) > 0;) {
        ws_server_drop_worker(run->server, (uint64_t)pid);
        const uint64_t blocks = ws_progress_new_blocks(run->progress);
        run->futile_deaths = blocks == run->blocks_at_last_death ? run->futile_deaths + 1 : 1;
        run->blocks_at_last_death = blocks;
        if (run->futile_deaths > DEATHS_PER_WORKER * run->worker_count)
            return ws_fail(error, "%s; workers keep dying before they finish a block", how.text);
        ws_progress_clear(run->progress);
        fprintf(stderr, "%s; starting another\n", how.text);
    }
    return ws_local_workers_start(run->workers, error);
}

static bool compute(run_t *run, ws_error_t *error) {
    run->server = ws_server_new(run->job, error);
    if (!run->server)
        return false;
    run->workers = ws_local_workers_new(ws_server_local_endpoint(run->server), run->worker_count);
    int64_t committed_ms = ws_clock_ms();
    bool ok = true;
    while (ok && !is_interrupted && ws_job_open_count(run->job) > 0) {
        ok = keep_workers(run, error);
        ws_server_step(run->server, STEP_MS);
        const int64_t now_ms = ws_clock_ms();
        if (ok && now_ms - committed_ms >= COMMIT_PERIOD_MS) {
            ws_job_save_progress(run->job, false);
            ok = ws_database_commit(run->database, error);
            committed_ms = now_ms;
        }
        ws_progress_update(run->progress, now_ms);
    }
    ws_progress_clear(run->progress);
    ws_local_workers_destroy(run->workers);
    ws_server_destroy(run->server);
    return ok;
}

static bool print_table(ws_database_t *database, ws_error_t *error) {
    ws_results_t *results = ws_results_new(database, error);
    if (!results)
        return false;
    ws_table_print(results);
    ws_results_destroy(results);
    return ws_database_is_ok(database, error);
}

static ws_exit_t conclude(const ws_job_t *job, ws_error_t *error) {
    if (ws_job_open_count(job) > 0) {
        ws_error_set(error, NULL, "interrupted; the same command goes on from here");
        return WS_EXIT_INTERRUPTED;
    }
    const ws_sweep_t *sweep = ws_job_sweep(job);
    for (size_t i = 0; i < sweep->point_count; i++)
        if (ws_job_failure(job, i)) {
            ws_error_set(error, NULL, "%s failed: %s", ws_sweep_label(sweep, i).text,
                         ws_job_failure(job, i));
            return WS_EXIT_FAILED;
        }
    return WS_EXIT_DONE;
}

static ws_exit_t run_job(run_t *run, const char *database_path, ws_error_t *error) {
    const int64_t start_ms = ws_clock_ms();
    bool ok = ws_database_commit(run->database, error) &&
              (ws_job_open_count(run->job) == 0 || compute(run, error));
    ws_job_save_progress(run->job, true);
    ok = ws_database_commit(run->database, error) && ok;
    if (!ok)
        return WS_EXIT_FAILED;
    fprintf(stderr,
            "computed %" PRIu64 " blocks in %.1f s on %zu worker%s (%s); results are in %s\n",
            ws_progress_new_blocks(run->progress), (double)(ws_clock_ms() - start_ms) / 1000,
            run->worker_count, run->worker_count == 1 ? "" : "s", ws_isa_name(ws_isa_active()),
            database_path);
    return print_table(run->database, error) ? conclude(run->job, error) : WS_EXIT_FAILED;
}

static ws_exit_t run_sweep(const ws_sweep_t *sweep, const ws_params_t *options, ws_error_t *error) {
    const char *database_path = ws_params_text(options, DB);
    run_t run = {.database = ws_database_open_writer(database_path, error),
                 .worker_count = ws_params_is_set(options, WORKERS)
                                     ? (size_t)ws_params_integer(options, WORKERS)
                                     : ws_local_workers_default_count()};
    if (!run.database)
        return error->is_bad_input ? WS_EXIT_BAD_INPUT : WS_EXIT_FAILED;
    if (sweep->max_workers > 0)
        run.worker_count = WS_MIN(run.worker_count, sweep->max_workers);
    ws_record_t *record = ws_record_new(run.database, sweep);
    run.job = ws_job_new(sweep, ws_record_storage(record));
    run.progress = ws_progress_new(run.job);
    const ws_exit_t status = run_job(&run, database_path, error);
    ws_progress_destroy(run.progress);
    ws_job_destroy(run.job);
    ws_record_destroy(record);
    ws_database_close(run.database);
    return status;
}

static void print_cautions(const ws_sweep_t *sweep) {
    const char *printed = NULL;
    for (size_t i = 0; i < sweep->point_count; i++) {
        const char *caution = sweep->points[i].point->shape.caution;
        if (!caution || caution == printed)
            continue;
        fprintf(stderr, "warning: %s: %s\n", ws_sweep_label(sweep, i).text, caution);
        printed = caution;
    }
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_sweep_t *sweep = read_sweep(arguments, error);
    if (!sweep)
        return WS_EXIT_BAD_INPUT;
    print_cautions(sweep);
    catch_signals();
    const ws_exit_t status = run_sweep(sweep, arguments->options, error);
    ws_sweep_destroy(sweep);
    return status;
}

const ws_command_t ws_run_command = {
    .name = "run",
    .usage = "[SWEEP.ini] [key=value ...] [--db FILE] [--workers N]",
    .summary = "run a sweep, or go on with one, and print its table",
    .details = "Runs a sweep and prints its table. A key with several values is an axis:\n\n"
               "  wavesweep run code=conv generators=753/561 info_bits=184 ebn0_db=1:0.5:4\n\n"
               "key=value overrides the file, and is enough without one; 'wavesweep models' lists\n"
               "the keys. Whatever the database holds already is not computed again.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
