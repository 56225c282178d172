#include "cli/shared/command.h"
#include "common/os/machine.h"
#include "common/os/pause.h"

enum { MINUTES, OPTION_COUNT };
enum { FOR_GOOD_S = 10 * 365 * 24 * 3600 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [MINUTES] = {.name = "minutes",
                 .type = WS_PARAM_INTEGER,
                 .min = 1,
                 .max = 1e6,
                 .default_help = "until 'wavesweep resume' or a reboot",
                 .help = "how long"},
};

static ws_exit_t run_pause(const ws_arguments_t *arguments, ws_error_t *error) {
    const bool has_end = ws_params_is_set(arguments->options, MINUTES);
    const time_t length_s =
        has_end ? 60 * ws_params_integer(arguments->options, MINUTES) : FOR_GOOD_S;
    if (!ws_pause_until(ws_system_root(), time(NULL) + length_s, error))
        return WS_EXIT_FAILED;
    if (has_end)
        fprintf(stderr, "idle workers here rest for %s min\n",
                ws_params_text(arguments->options, MINUTES));
    else
        fprintf(stderr, "idle workers here rest until 'wavesweep resume' or a reboot\n");
    return WS_EXIT_DONE;
}

static ws_exit_t run_resume(const ws_arguments_t *arguments, ws_error_t *error) {
    (void)arguments;
    if (!ws_pause_end(ws_system_root(), error))
        return WS_EXIT_FAILED;
    fprintf(stderr, "idle workers here may work again\n");
    return WS_EXIT_DONE;
}

const ws_command_t ws_pause_command = {
    .name = "pause",
    .usage = "[--minutes N]",
    .summary = "keep this machine's idle worker from working",
    .details =
        "Makes every 'wavesweep worker --idle' on this machine hand its work back and rest.\n"
        "Any user may do so.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run_pause,
};

const ws_command_t ws_resume_command = {
    .name = "resume",
    .usage = "",
    .summary = "end that pause",
    .details = "Ends your 'wavesweep pause'. For root or an administrator it ends everyone's.",
    .run = run_resume,
};
