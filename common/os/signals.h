// Ctrl-C and SIGTERM, for commands that have something to finish first.
#pragma once

#include "common/exit_status.h"

#include <signal.h>

// The signal's number once one has come.
extern volatile sig_atomic_t ws_stop_signal;

void ws_catch_stop_signals(void);

// For a command that runs until it is stopped: SIGTERM is its proper end.
static inline ws_exit_t ws_exit_of_daemon(void) {
    return ws_stop_signal == SIGINT ? WS_EXIT_INTERRUPTED : WS_EXIT_DONE;
}

// Makes a write beyond the limit on a file's size fail, as on a full disk. By default it would end
// the process.
void ws_survive_file_size_limit(void);
