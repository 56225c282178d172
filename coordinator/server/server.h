// Connects the run queue to the world. It turns workers' messages and the clock into the queue's
// events, and carries out the queue's actions.
#pragma once

#include "common/os/process.h"
#include "coordinator/queue/queue.h"
#include "coordinator/server/gate.h"
#include "coordinator/server/roster.h"
#include "coordinator/store/file/database.h"

// What these point to must outlive the server.
typedef struct {
    ws_gate_t *gate;
    ws_database_t *database;
    const ws_model_t *const *models; // the built-in ones; ends with NULL
    ws_notices_t notices;
    const char *key_path; // beside which programs are published, or NULL
} ws_server_config_t;

typedef struct ws_server ws_server_t;

// Creates a server with an empty run queue.
ws_server_t *ws_server_new(const ws_server_config_t *config);

// Destroys the server, with its queue and its referee.
void ws_server_destroy(ws_server_t *server);

// Returns the run queue, for adding and removing jobs and for reports.
ws_queue_t *ws_server_queue(const ws_server_t *server);

// Returns what is known of the workers and of the absent machines.
const ws_roster_t *ws_server_roster(const ws_server_t *server);

// Handles one request of a client.
typedef void ws_request_fn(void *context, const ws_sender_t *client, const ws_message_t *request);

// Passes clients' requests to `handle` from now on. Without a handler they are refused.
void ws_server_take_requests(ws_server_t *server, ws_request_fn *handle, void *context);

// Waits up to `wait_ms` for messages, handles them, and lends blocks. A signal ends the wait.
void ws_server_step(ws_server_t *server, int wait_ms);

// Tells the queue that a local worker's process has ended, so that its blocks are lent again at
// once.
void ws_server_remove_dead_worker(ws_server_t *server, ws_pid_t pid, bool has_crashed);
