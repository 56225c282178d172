#include "cli/render_command.h"

#include "cli/shared/command.h"
#include "protocol/status.h"
#include "report/render.h"

#include <inttypes.h>

enum { SWEEP, VERB, COLUMNS, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [SWEEP] = WS_SWEEP_OPTION,
    [VERB] = {.name = "verb",
              .type = WS_PARAM_INTEGER,
              .min = WS_VERB_TABLE,
              .max = WS_VERB_COUNT - 1,
              .default_text = "4",
              .help = "the client's request"},
    [COLUMNS] = {.name = "columns",
                 .type = WS_PARAM_INTEGER,
                 .max = WS_MAX_TABLE_COLUMNS,
                 .default_text = "0",
                 .help = "the width that a table must fit; 0 for any"},
};

static ws_pid_t start(const void *database_path, const ws_export_settings_t *settings,
                      const int descriptors[3]) {
    char sweep_id[24], verb[16], columns[24];
    snprintf(sweep_id, sizeof sweep_id, "%" PRIu64, settings->sweep_id);
    snprintf(verb, sizeof verb, "%d", (int)settings->form);
    snprintf(columns, sizeof columns, "%zu", settings->table_columns);
    const char *const arguments[] = {"wavesweep", "render",      "--sweep",   sweep_id,
                                     "--verb",    verb,          "--columns", columns,
                                     "--",        database_path, NULL};
    return ws_process_start(
        &(ws_launch_t){.arguments = arguments, .descriptors = descriptors, .descriptor_count = 3});
}

ws_exporter_t ws_render_exporter(const char *database_path) {
    return (ws_exporter_t){database_path, start};
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_process_set_name("wavesweep-table");
    ws_process_end_with_parent();
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    if (!database)
        return WS_EXIT_FAILED;
    const sqlite3_int64 sweep_id = ws_params_integer(arguments->options, SWEEP);
    const ws_selection_t selection = {.sweep_ids = &sweep_id, .sweep_count = sweep_id != 0};
    const ws_verb_t form = (ws_verb_t)ws_params_integer(arguments->options, VERB);
    const size_t columns = (size_t)ws_params_integer(arguments->options, COLUMNS);
    ws_exit_t status = WS_EXIT_DONE;
    if (form == WS_VERB_TABLE ? !ws_render_table(stdout, database, &selection, columns, error)
                              : !ws_render(stdout, database, &selection, form, error))
        status = ws_database_is_ok(database, error) ? WS_EXIT_BAD_INPUT : WS_EXIT_FAILED;
    ws_database_close(database);
    return status;
}

const ws_command_t ws_render_command = {
    .name = "render",
    .usage = "DB --sweep ID --verb NUMBER [--columns N]",
    .details =
        "The process that writes a table for a client. 'wavesweep serve' starts it by itself.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
