// The commands that the Windows program lacks. Without a `run`, a command says where it runs.
#include "cli/shared/command.h"

#define LISTED(word) const ws_command_t ws_##word##_command = {.name = #word, .summary = ""}
#define HIDDEN(word) const ws_command_t ws_##word##_command = {.name = #word}

LISTED(calibrate);
LISTED(compare);
LISTED(invite);
LISTED(keygen);
LISTED(plot);
LISTED(replay);
LISTED(report);
LISTED(run);
LISTED(seedtable);
LISTED(serve);
LISTED(sweeps);
LISTED(update);
LISTED(verify);
HIDDEN(episodes);
HIDDEN(guest);
HIDDEN(render);
