// How a subcommand describes itself, and the parsing of its arguments from that description.
#pragma once

#include "common/exit_status.h"
#include "common/params.h"
#include "sweep/input/input.h"

#include <stdio.h>

// Marks an option that takes no value. It is set if it is given.
#define WS_FLAG WS_CHOICES("")

// The option that chooses among a database's sweeps. While unset it reads as 0.
#define WS_SWEEP_OPTION                                                                            \
    {                                                                                              \
        .name = "sweep", .type = WS_PARAM_INTEGER, .min = 1, .max = 1e9,                           \
        .default_help = "the latest", .help = "the sweep's id"                                     \
    }

// The options with which export, plot and report choose among results; see selection.h.
#define WS_SWEEPS_OPTION                                                                           \
    {                                                                                              \
        .name = "sweep", .type = WS_PARAM_TEXT, .default_help = "the latest",                      \
        .help = "a sweep's id, several such as 1,3,5:7, or all; 'wavesweep sweeps DB' lists them"  \
    }

#define WS_WHERE_OPTION                                                                            \
    {                                                                                              \
        .name = "where", .type = WS_PARAM_TEXT,                                                    \
        .help = "only these points, such as 'modulation=bpsk,qpsk ebn0_db<=6'; it may be repeated" \
    }

// The option that lets a command run code written by others. `whose` completes its help text.
#define WS_ACCEPT_MODELS_OPTION(whose)                                                             \
    { .name = "accept-models", WS_FLAG, .help = "run the models and agents " whose }

typedef struct {
    const ws_params_t *options; // by position in the command's description, with defaults
    char **operands;
    size_t operand_count;
} ws_arguments_t;

// Returns the operands of a command that takes a sweep.
static inline ws_sweep_words_t ws_sweep_words(const ws_arguments_t *arguments) {
    return (ws_sweep_words_t){arguments->operands, arguments->operand_count};
}

typedef struct {
    const char *name;
    const char *usage;   // what follows the name
    const char *summary; // NULL for a hidden command, which only wavesweep itself starts
    const char *details;
    // Each is written --name VALUE or --name=VALUE, and "output" also -o. repeats.h says what
    // happens if one is given twice.
    const ws_param_t *options;
    size_t option_count;
    // An option may be abbreviated. These abbreviations keep their released meaning, although a
    // newer option starts with them too. Each is followed by its option's name, and the last by
    // NULL.
    const char *const *abbreviations;
    size_t min_operands, max_operands;
    // Unless it returns WS_EXIT_DONE, the error's text is shown if there is any. It is NULL for a
    // command that runs only on Linux, in the Windows program.
    ws_exit_t (*run)(const ws_arguments_t *arguments, ws_error_t *error);
} ws_command_t;

extern const ws_command_t ws_run_command, ws_plot_command, ws_report_command, ws_compare_command,
    ws_export_command, ws_sweeps_command, ws_models_command, ws_keygen_command, ws_invite_command,
    ws_join_command, ws_worker_command, ws_pause_command, ws_resume_command, ws_serve_command,
    ws_submit_command, ws_status_command, ws_cancel_command, ws_verify_command, ws_replay_command,
    ws_calibrate_command, ws_seedtable_command, ws_guest_command, ws_render_command,
    ws_episodes_command, ws_update_command;

// Parses the arguments, and runs the command or prints its help. `argv` starts with the command's
// name.
ws_exit_t ws_command_main(const ws_command_t *command, int argc, char **argv, ws_error_t *error);

// Prints a help page's entry for an option or a key: its name, what it does, the values that it
// takes, and its default.
void ws_print_param(const char *prefix, const ws_param_t *params, size_t index);

// Writes the values that an option or a key takes, and its default, into `text`. Returns false if
// there is nothing to say.
bool ws_describe_param(const char *prefix, const ws_param_t *params, size_t index, char *text,
                       size_t size);
