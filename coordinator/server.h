// The shell around the run queue: its socket, its clock and the noise-state table.
#pragma once

#include "coordinator/job.h"

typedef struct ws_server ws_server_t;

// Listens at an abstract Unix address, which leaves no file, for workers of the same user. The
// job must outlive the server. Returns NULL on failure.
ws_server_t *ws_server_new(ws_job_t *job, ws_error_t *error);
void ws_server_destroy(ws_server_t *server);

const char *ws_server_local_endpoint(const ws_server_t *server);

// Waits up to `wait_ms` for messages, handles them, and lends blocks. A signal ends the wait.
void ws_server_step(ws_server_t *server, int wait_ms);

// For a worker known to be dead: its blocks are lent again at once.
void ws_server_drop_worker(ws_server_t *server, uint64_t worker_id);
