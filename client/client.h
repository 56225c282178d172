// Talks to a standing coordinator: submits and cancels sweeps, and fetches status and results. It
// takes plain settings, returns structures and prints nothing.
//
// Every call blocks until the coordinator has answered. When one fails, the error's `is_bad_input`
// tells whether the request itself was at fault, such as by naming no sweep.
#pragma once

#include "protocol/status.h"

typedef enum {
    WS_WAIT_FOR_TURN,        // the coordinator is busy, and has said with what
    WS_WAIT_FOR_COORDINATOR, // it cannot be reached; see ws_client_keep_trying
} ws_client_wait_t;

typedef struct {
    const char *address;  // HOST:PORT
    const char *key_path; // of a key with the role of a client

    // Both functions may be NULL.
    void *context;
    void (*on_wait)(void *context, ws_client_wait_t wait, const char *why);
    bool (*should_stop)(void *context); // asked every 100 ms; true makes the call fail
} ws_client_settings_t;

typedef struct ws_client ws_client_t;

// Reads the key and checks the address, or returns NULL. It connects only at the first request.
// Call ws_wire_init before.
ws_client_t *ws_client_new(const ws_client_settings_t *settings, ws_error_t *error);

// Closes the connection and frees the client. Accepts NULL.
void ws_client_destroy(ws_client_t *client);

// Makes later calls wait for a coordinator that cannot be reached, instead of failing.
void ws_client_keep_trying(ws_client_t *client);

// Sleeps between two requests. Returns false early if `should_stop` says so.
bool ws_client_pause(const ws_client_t *client, int duration_ms);

// Submits a sweep, given as the bytes of a ws_sweep_input_t, and waits until it is checked and
// stored.
bool ws_client_submit(ws_client_t *client, ws_bytes_t input, ws_accepted_sweep_t *accepted,
                      ws_error_t *error);

// The answer to a request for status. Release it with ws_client_status_clear.
typedef struct {
    ws_farm_status_t farm;
    ws_sweep_state_t sweep_state; // of the sweep that was asked about
    // NULL unless the coordinator is of version 0.1.0. That sends the status as text for people,
    // and `farm` is then empty.
    char *text;
} ws_client_status_t;

// Frees all that the answer holds, and zeroes it.
void ws_client_status_clear(ws_client_status_t *status);

// Fetches the status of the running sweeps, of the latest others, and of the workers.
bool ws_client_farm_status(ws_client_t *client, ws_client_status_t *status, ws_error_t *error);

// Fetches the status of one sweep. The id 0 stands for the latest.
bool ws_client_sweep_status(ws_client_t *client, uint64_t sweep_id, ws_client_status_t *status,
                            ws_error_t *error);

// Cancels a sweep if it is running, and fetches its status afterwards.
bool ws_client_cancel(ws_client_t *client, uint64_t sweep_id, ws_client_status_t *status,
                      ws_error_t *error);

// Fetches a sweep's results so far, as text to release with free(), or returns NULL. `form` is
// WS_VERB_TABLE or a verb for CSV or JSON. The table is fitted to `table_columns` unless that is 0.
char *ws_client_export(ws_client_t *client, uint64_t sweep_id, ws_verb_t form, size_t table_columns,
                       ws_error_t *error);
