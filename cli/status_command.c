#include "cli/shared/remote.h"
#include "common/os/terminal.h"
#include "worker/desk/overview.h"

enum { WATCH = WS_REMOTE_OPTION_COUNT, OPTION_COUNT };
enum { TERMINAL_PERIOD_MS = 1000, PLAIN_PERIOD_MS = 5000 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_REMOTE_OPTIONS("client.key"),
    [WATCH] = {.name = "watch",
               WS_FLAG,
               .help = "keep it fresh; with an ID, until that sweep ends"},
};

// Prints the status of one sweep or, with the id 0, of the whole farm.
static ws_exit_t print_status(ws_client_t *client, uint64_t sweep_id, const char *before,
                              ws_error_t *error) {
    ws_client_status_t status;
    if (sweep_id ? !ws_client_sweep_status(client, sweep_id, &status, error)
                 : !ws_client_farm_status(client, &status, error))
        return ws_exit_of_client_error(error);
    fputs(before, stdout);
    ws_remote_print_status(stdout, &status, sweep_id == 0, ws_terminal_columns(stdout) > 0);
    ws_client_status_clear(&status);
    return WS_EXIT_DONE;
}

static ws_exit_t watch_farm(ws_client_t *client, ws_error_t *error) {
    const bool redraws = ws_terminal_can_redraw(stdout);
    for (const char *gap = "";; gap = "\n") {
        const ws_exit_t status = print_status(client, 0, redraws ? "\033[H\033[J" : gap, error);
        if (status != WS_EXIT_DONE || fflush(stdout) != 0)
            return status;
        ws_client_keep_trying(client);
        if (!ws_client_pause(client, redraws ? TERMINAL_PERIOD_MS : PLAIN_PERIOD_MS))
            return WS_EXIT_INTERRUPTED;
    }
}

static ws_exit_t show(ws_client_t *client, uint64_t sweep_id, const ws_params_t *options,
                      ws_error_t *error) {
    if (ws_params_is_set(options, WATCH))
        return sweep_id ? ws_remote_follow(client, sweep_id, error) : watch_farm(client, error);
    const ws_exit_t status = print_status(client, sweep_id, "", error);
    return status == WS_EXIT_DONE && sweep_id
               ? ws_remote_print_export(client, sweep_id, WS_VERB_TABLE, "\n", error)
               : status;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const bool is_plain = arguments->operand_count == 0 && !ws_params_is_set(options, WATCH) &&
                          !ws_remote_is_named(options);
    if (is_plain && !ws_remote_is_saved() && ws_desk_print_overview(stdout))
        return WS_EXIT_DONE;
    return ws_remote_run(arguments, show, error);
}

const ws_command_t ws_status_command = {
    .name = "status",
    .usage = "[ID] [--connect HOST:PORT --key FILE] [--watch]",
    .summary = "show a standing coordinator's sweeps and workers",
    .details =
        "Lists the running sweeps, the latest others, and the workers. With an ID it shows\n"
        "that sweep's table so far. On a desk that has no client's key, it shows what the desk's\n"
        "own worker does.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .max_operands = 1,
    .run = run,
};
