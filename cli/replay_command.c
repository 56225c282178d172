#include "bridge/code.h"
#include "cli/shared/command.h"
#include "common/memory.h"
#include "common/text.h"
#include "coordinator/store/catalog.h"
#include "coordinator/store/results.h"
#include "coordinator/store/stored_point.h"
#include "seedtable/table.h"
#include "sweep/input/input.h"
#include "waveform/registry.h"
#include "waveform/runtime/runner.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { POINT, BLOCK, SWEEP, ACCEPT_MODELS, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [POINT] = {.name = "point",
               .type = WS_PARAM_INTEGER,
               .min = 1,
               .max = 1e9,
               .default_help = "the only one",
               .help = "the point's row in the sweep's table, from 1"},
    [BLOCK] = {.name = "block",
               .type = WS_PARAM_INTEGER,
               .max = (double)WS_BLOCKS_PER_SEED / 2,
               .default_text = "0",
               .help = "the block, from 0; in a coupled model, the replica"},
    [SWEEP] = WS_SWEEP_OPTION,
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION("that the database holds"),
};

static bool choose_position(const ws_params_t *options, size_t count, size_t *position,
                            ws_error_t *error) {
    const bool is_given = ws_params_is_set(options, POINT);
    *position = is_given ? (size_t)ws_params_integer(options, POINT) - 1 : 0;
    if (count == 0)
        return ws_fail(error, "there is no such sweep");
    return (is_given ? *position < count : count == 1) ||
           ws_fail(error, "the sweep has %zu point%s; choose one with --point", count,
                   count == 1 ? "" : "s");
}

static ws_point_t *point_in_database(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    if (!database)
        return NULL;
    const sqlite3_int64 sweep_id = ws_params_is_set(arguments->options, SWEEP)
                                       ? ws_params_integer(arguments->options, SWEEP)
                                       : ws_results_latest_sweep(database);
    const size_t count = ws_catalog_point_count(database, sweep_id);
    size_t position = 0;
    ws_point_t *point = NULL;
    if (ws_database_is_ok(database, error) &&
        choose_position(arguments->options, count, &position, error)) {
        const sqlite3_int64 point_id = ws_catalog_point_id(
            database, sweep_id, ws_catalog_position(database, sweep_id, position));
        point = ws_stored_point(database, point_id, ws_models, error);
    }
    ws_database_close(database);
    return point;
}

static ws_point_t *point_in_sweep(const ws_arguments_t *arguments, ws_error_t *error) {
    if (ws_params_is_set(arguments->options, SWEEP)) {
        ws_error_set(error, NULL, "--sweep needs a database");
        return NULL;
    }
    ws_sweep_t *sweep = ws_sweep_of_words(ws_sweep_words(arguments), error);
    size_t position = 0;
    ws_point_t *point = NULL;
    if (sweep && sweep->search_room > 0) {
        ws_error_set(error, NULL,
                     "a search has no points until it has run; replay one from its database, or "
                     "give the SNR");
    } else if (sweep && choose_position(arguments->options, sweep->point_count, &position, error)) {
        point = sweep->points[position].point;
        sweep->points[position].point = NULL;
    }
    ws_sweep_destroy(sweep);
    return point;
}

static void print_wrong_frame(void *context, uint64_t frame_in_block, uint64_t bit_errors) {
    (void)context;
    printf("%" PRIu64 ",%" PRIu64 "\n", frame_in_block, bit_errors);
}

static bool replay(const ws_point_t *point, uint64_t block, ws_error_t *error) {
    char *settings = ws_strdup(point->settings);
    ws_text_blank_controls(settings);
    fprintf(stderr, "block %" PRIu64 " of model=%s seed=%" PRIu64 " %s\n", block,
            point->model->name, point->seed, ws_text_trim(settings));
    free(settings);
    ws_runner_t *runner = ws_runner_new(point, error);
    if (!runner)
        return false;
    printf("frame,bit_errors\n");
    ws_runner_watch(runner, (ws_watcher_t){.on_wrong_frame = print_wrong_frame});
    const ws_xoshiro_t entry = ws_seed_entry(point->seed, block);
    ws_cell_t *tally = ws_alloc(ws_layout_bytes(&point->layout), 1);
    const bool ok = ws_runner_run(runner, block, &entry, tally, error);
    fflush(stdout);
    if (ok)
        fprintf(stderr,
                "%" PRIu64 "/%" PRIu64 " frames wrong, %" PRIu64 "/%" PRIu64 " bits wrong\n",
                tally[WS_FRAME_ERRORS].count, tally[WS_FRAMES].count, tally[WS_BIT_ERRORS].count,
                tally[WS_BITS].count);
    free(tally);
    ws_runner_destroy(runner);
    return ok;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const bool is_database =
        arguments->operand_count == 1 && ws_is_sqlite_file(arguments->operands[0]);
    if (!is_database || ws_params_is_set(arguments->options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ATTENDED);
    ws_point_t *point =
        is_database ? point_in_database(arguments, error) : point_in_sweep(arguments, error);
    if (!point)
        return WS_EXIT_BAD_INPUT;
    const bool ok = replay(point, (uint64_t)ws_params_integer(arguments->options, BLOCK), error);
    ws_point_destroy(point);
    return ok ? WS_EXIT_DONE : WS_EXIT_FAILED;
}

const ws_command_t ws_replay_command = {
    .name = "replay",
    .usage = "DB [--sweep ID] [--point N] [--block B]\n"
             "       wavesweep replay [SWEEP.ini] [key=value ...] [--point N] [--block B]",
    .summary = "run one block in this process, and list its failed frames",
    .details =
        "Computes one block on the main thread, for a debugger, and prints its failed frames as\n"
        "CSV. Frames count from 0 within the block.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
