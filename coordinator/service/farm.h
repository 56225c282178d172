// A coordinator with its database, its sockets and its local workers: what the commands that run
// sweeps share.
#pragma once

#include "coordinator/server/server.h"
#include "protocol/address.h"

typedef struct {
    const char *database_path;
    size_t local_workers;
    const char *key_path; // of the coordinator's key; NULL if no other machine may join
    ws_address_t listen;  // used only with a key
} ws_farm_settings_t;

typedef struct ws_farm ws_farm_t;

// Opens the database, listens and prepares the local workers. Returns NULL on failure.
ws_farm_t *ws_farm_new(const ws_farm_settings_t *settings, ws_notices_t notices, ws_error_t *error);
void ws_farm_destroy(ws_farm_t *farm);

ws_database_t *ws_farm_database(const ws_farm_t *farm);
ws_server_t *ws_farm_server(const ws_farm_t *farm);
ws_gate_t *ws_farm_gate(const ws_farm_t *farm);

// Fails if the job can get no further: no other machine can join, and all local workers sit it out.
bool ws_farm_has_worker_for(const ws_farm_t *farm, const ws_job_t *job, ws_error_t *error);

// Keeps the local workers going, serves all workers, and commits in time. It waits for a message
// for up to `wait_ms`, and never over 50 ms.
bool ws_farm_step(ws_farm_t *farm, int wait_ms, ws_error_t *error);
