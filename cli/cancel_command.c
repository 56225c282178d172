#include "cli/shared/remote.h"

static const ws_param_t OPTIONS[WS_REMOTE_OPTION_COUNT] = {WS_REMOTE_OPTIONS("client.key")};

static ws_exit_t cancel(ws_client_t *client, uint64_t sweep_id, const ws_params_t *options,
                        ws_error_t *error) {
    (void)options;
    ws_client_status_t status;
    if (!ws_client_cancel(client, sweep_id, &status, error))
        return ws_exit_of_client_error(error);
    ws_remote_print_status(stderr, &status, false, false);
    ws_client_status_clear(&status);
    return WS_EXIT_DONE;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    return ws_remote_run(arguments, cancel, error);
}

const ws_command_t ws_cancel_command = {
    .name = "cancel",
    .usage = "ID [--connect HOST:PORT --key FILE]",
    .summary = "stop a sweep at a standing coordinator",
    .details =
        "Stops a sweep. Its results so far stay, and submitting it again goes on from there.",
    .options = OPTIONS,
    .option_count = WS_REMOTE_OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
