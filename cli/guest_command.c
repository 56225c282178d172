#include "cli/shared/command.h"
#include "common/os/process.h"
#include "waveform/runtime/user/plugin_guest.h"

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    (void)arguments;
    ws_process_set_name("wavesweep-guest");
    ws_plugin_guest_serve(error);
    return WS_EXIT_FAILED;
}

const ws_command_t ws_guest_command = {
    .name = "guest",
    .usage = "",
    .details = "The process in which a C plug-in runs. wavesweep starts it by itself.",
    .run = run,
};
