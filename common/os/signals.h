// Signals that would end the process, for commands that have something to finish first.
#pragma once

#include "common/exit_status.h"

#include <signal.h>

// 0 until a signal to stop has come, and then its number.
extern volatile sig_atomic_t ws_stop_signal;

// Makes Ctrl-C and SIGTERM set ws_stop_signal, and no longer end the process.
void ws_catch_stop_signals(void);

// Returns the exit status of a command that runs until it is stopped, for which SIGTERM is no
// failure.
static inline ws_exit_t ws_exit_of_daemon(void) {
    return ws_stop_signal == SIGINT ? WS_EXIT_INTERRUPTED : WS_EXIT_DONE;
}

// Makes a write beyond the limit on a file's size fail, as on a full disk. By default it would end
// the process.
void ws_survive_file_size_limit(void);
