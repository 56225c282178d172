// A client's side of the protocol: questions to a standing coordinator.
#pragma once

#include "cli/command.h"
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

// Reads those options. Returns the target's key, or NULL on failure.
ws_key_t *ws_destination_of_options(ws_destination_t *target, const ws_params_t *options,
                                    ws_key_role_t role, ws_error_t *error);

// The one operand as a sweep's id; 0 if there is none.
bool ws_sweep_id_of_arguments(const ws_arguments_t *arguments, uint64_t *sweep_id,
                              ws_error_t *error);

typedef struct ws_remote ws_remote_t;

// It connects at the first question. Returns NULL if the options are bad.
ws_remote_t *ws_remote_new(const ws_params_t *options, ws_error_t *error);
void ws_remote_destroy(ws_remote_t *remote);

// From now on, a coordinator that is away is waited for.
void ws_remote_be_patient(ws_remote_t *remote);

typedef struct {
    uint64_t sweep_id;
    ws_sweep_state_t state;
    const char *text; // valid until the next question
} ws_answer_t;

// Returns WS_EXIT_DONE with the answer, or else the status to end with.
ws_exit_t ws_remote_ask(ws_remote_t *remote, ws_verb_t verb, uint64_t sweep_id, ws_bytes_t data,
                        ws_answer_t *answer, ws_error_t *error);

// A whole command that asks about the sweep in its operand, and prints the answer.
ws_exit_t ws_remote_print(const ws_arguments_t *arguments, ws_verb_t verb, FILE *to,
                          ws_error_t *error);

// Shows a sweep's progress on standard error until it ends, then prints its table.
ws_exit_t ws_remote_follow(ws_remote_t *remote, uint64_t sweep_id, ws_error_t *error);

// Returns false at once when a stop signal comes.
bool ws_sleep_ms(int duration_ms);
