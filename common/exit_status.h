// The statuses with which the program ends.
#pragma once

#include "common/error.h"

typedef enum {
    WS_EXIT_DONE = 0,
    WS_EXIT_FAILED = 1,
    WS_EXIT_BAD_INPUT = 2,
    WS_EXIT_REFUSED_WORKER = 3, // of a local worker, which is then not replaced
    WS_EXIT_INTERRUPTED = 130,
} ws_exit_t;

// Returns the status for a command that has failed with this error.
static inline ws_exit_t ws_exit_of_error(const ws_error_t *error) {
    return error->is_bad_input ? WS_EXIT_BAD_INPUT : WS_EXIT_FAILED;
}
