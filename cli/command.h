// Subcommands and their arguments.
#pragma once

#include "common/params.h"

typedef enum {
    WS_EXIT_DONE = 0,
    WS_EXIT_FAILED = 1,
    WS_EXIT_BAD_INPUT = 2,
    WS_EXIT_INTERRUPTED = 130,
} ws_exit_t;

typedef struct {
    const ws_params_t *options; // by position in the command's description, with defaults
    char **operands;
    size_t operand_count;
} ws_arguments_t;

typedef struct {
    const char *name;
    const char *usage;   // what follows the name
    const char *summary; // NULL hides the command from the help
    const char *details;
    const ws_param_t *options; // each is written --name VALUE or --name=VALUE
    size_t option_count;
    size_t min_operands, max_operands;
    // Unless it returns WS_EXIT_DONE, the error's text is shown if there is any.
    ws_exit_t (*run)(const ws_arguments_t *arguments, ws_error_t *error);
} ws_command_t;

extern const ws_command_t ws_run_command, ws_export_command, ws_models_command,
    ws_seedtable_command, ws_worker_command;

// `argv` starts with the command's name.
ws_exit_t ws_command_main(const ws_command_t *command, int argc, char **argv, ws_error_t *error);

// An entry for help pages: the name, what it does, what it takes and its default.
void ws_print_param(const char *prefix, const ws_param_t *params, size_t index);
