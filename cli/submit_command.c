#include "bridge/code.h"
#include "cli/shared/remote.h"
#include "sweep/input/input.h"

#include <inttypes.h>

enum { WAIT = WS_REMOTE_OPTION_COUNT, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_REMOTE_OPTIONS("client.key"),
    [WAIT] = {.name = "wait", WS_FLAG, .help = "stay until the sweep ends, and print its table"},
};

static ws_exit_t submit(ws_client_t *client, const ws_sweep_input_t *input, bool waits,
                        ws_error_t *error) {
    ws_accepted_sweep_t accepted;
    if (!ws_client_submit(client, (ws_bytes_t){input->bytes, input->length}, &accepted, error))
        return ws_exit_of_client_error(error);
    fputs(accepted.warnings, stderr);
    free(accepted.warnings);
    if (!waits) {
        printf("%" PRIu64 "\n", accepted.sweep_id);
        return WS_EXIT_DONE;
    }
    ws_client_keep_trying(client);
    return ws_remote_follow(client, accepted.sweep_id, error);
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_code_set_policy(WS_CODE_ACCEPTED); // a model tells which of its keys name files
    ws_sweep_input_t input = {0};
    ws_client_t *client = ws_sweep_input_read(&input, ws_sweep_words(arguments), error)
                              ? ws_client_of_options(arguments->options, error)
                              : NULL;
    const ws_exit_t status =
        client ? submit(client, &input, ws_params_is_set(arguments->options, WAIT), error)
               : WS_EXIT_BAD_INPUT;
    ws_client_destroy(client);
    free(input.bytes);
    return status;
}

const ws_command_t ws_submit_command = {
    .name = "submit",
    .usage = "[SWEEP.ini] [key=value ...] [--connect HOST:PORT --key FILE] [--wait]",
    .summary = "queue a sweep at a standing coordinator",
    .details = "Queues a sweep, written as for 'wavesweep run', and prints its id. The same sweep\n"
               "again gets the same id, and goes on from where it was.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
