#include "cli/command.h"
#include "waveform/registry.h"
#include "worker/client.h"

#include <sys/prctl.h>
#include <unistd.h>

enum { LOCAL, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [LOCAL] = {.name = "local", .type = WS_PARAM_TEXT, .help = "the coordinator's address"},
};

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    if (!ws_params_is_set(arguments->options, LOCAL)) {
        ws_error_set(error, NULL, "workers are started by 'wavesweep run'");
        return WS_EXIT_BAD_INPUT;
    }
    prctl(PR_SET_NAME, "wavesweep"); // it was started as /proc/self/exe
    ws_client_run(&(ws_client_config_t){.endpoint = ws_params_text(arguments->options, LOCAL),
                                        .worker_id = (uint64_t)getpid(),
                                        .threads = 1,
                                        .models = ws_models},
                  error);
    return WS_EXIT_FAILED;
}

const ws_command_t ws_worker_command = {
    .name = "worker",
    .usage = "--local ADDRESS",
    .details = "A worker process, as 'wavesweep run' starts it.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run,
};
