// What the commands that connect to a coordinator share: their options, and how they show what the
// client has fetched.
#pragma once

#include "cli/shared/command.h"
#include "client/client.h"
#include "protocol/connection.h"

// The first two options of every command that connects.
enum { WS_OPTION_CONNECT, WS_OPTION_KEY, WS_REMOTE_OPTION_COUNT };
#define WS_REMOTE_OPTIONS(key_file)                                                                \
    [WS_OPTION_CONNECT] = {.name = "connect",                                                      \
                           .type = WS_PARAM_TEXT,                                                  \
                           .help = "the coordinator's HOST:PORT"},                                 \
    [WS_OPTION_KEY] = {.name = "key",                                                              \
                       .type = WS_PARAM_TEXT,                                                      \
                       .help = "the " key_file " of 'wavesweep keygen', or a key of that role"}

// Reads those options into a worker's destination. Returns its key, or NULL on failure.
ws_key_t *ws_destination_of_options(ws_destination_t *target, const ws_params_t *options,
                                    ws_key_role_t role, ws_error_t *error);

// Returns whether either of those options is given.
bool ws_remote_is_named(const ws_params_t *options);

// Returns whether `join` has set this user up as a client.
bool ws_remote_is_saved(void);

// Creates a client from those options, and from what `join` has saved for any that is not given.
// Returns NULL if they are bad. The client reports its waits on standard error, and stops at
// Ctrl-C.
ws_client_t *ws_client_of_options(const ws_params_t *given, ws_error_t *error);

// Returns the exit status for a call of the client that has failed. After Ctrl-C it also empties
// the error.
ws_exit_t ws_exit_of_client_error(ws_error_t *error);

// The work of a command that takes a sweep's id. The id is 0 if none was given.
typedef ws_exit_t ws_remote_fn(ws_client_t *client, uint64_t sweep_id, const ws_params_t *options,
                               ws_error_t *error);

// Reads the operand as a sweep's id, creates the client and calls `work`.
ws_exit_t ws_remote_run(const ws_arguments_t *arguments, ws_remote_fn *work, ws_error_t *error);

// Prints a status that the client has fetched: of the whole farm, or else of one sweep.
void ws_remote_print_status(FILE *to, const ws_client_status_t *status, bool is_overview,
                            bool with_time_left);

// Fetches a sweep's results and prints them on standard output, after the text `before`.
ws_exit_t ws_remote_print_export(ws_client_t *client, uint64_t sweep_id, ws_verb_t form,
                                 const char *before, ws_error_t *error);

// Shows a sweep's progress on standard error until it ends, and then prints its table.
ws_exit_t ws_remote_follow(ws_client_t *client, uint64_t sweep_id, ws_error_t *error);
