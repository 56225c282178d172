#include "cli/command.h"
#include "report/render.h"

#include <sys/prctl.h>

enum { SWEEP, VERB, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [SWEEP] = WS_SWEEP_OPTION,
    [VERB] = {.name = "verb",
              .type = WS_PARAM_INTEGER,
              .min = WS_VERB_TABLE,
              .max = WS_VERB_COUNT - 1,
              .default_text = "4",
              .help = "the client's request"},
};

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    prctl(PR_SET_NAME, "wavesweep-table"); // it was started as /proc/self/exe
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    if (!database)
        return WS_EXIT_FAILED;
    const sqlite3_int64 sweep_id = ws_params_integer(arguments->options, SWEEP);
    ws_exit_t status = WS_EXIT_DONE;
    if (!ws_render(stdout, database,
                   &(ws_selection_t){.sweep_ids = &sweep_id, .sweep_count = sweep_id != 0},
                   (ws_verb_t)ws_params_integer(arguments->options, VERB), error))
        status = ws_database_is_ok(database, error) ? WS_EXIT_BAD_INPUT : WS_EXIT_FAILED;
    ws_database_close(database);
    return status;
}

const ws_command_t ws_render_command = {
    .name = "render",
    .usage = "DB --sweep ID --verb NUMBER",
    .details =
        "The process that writes a table for a client. 'wavesweep serve' starts it by itself.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
