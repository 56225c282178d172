// A coordinator with its database, its sockets and its local workers. Every command that runs
// sweeps is built on one.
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

// Ends the local workers, and closes the sockets and the database. Accepts NULL.
void ws_farm_destroy(ws_farm_t *farm);

// Returns the farm's database.
ws_database_t *ws_farm_database(const ws_farm_t *farm);

// Returns the server, which holds the run queue.
ws_server_t *ws_farm_server(const ws_farm_t *farm);

// Returns the gate, which holds the farm's sockets.
ws_gate_t *ws_farm_gate(const ws_farm_t *farm);

// Returns the coordinator's key as it is now, or NULL if no other machine may join.
const ws_key_t *ws_farm_key(const ws_farm_t *farm);

// Fails if the job can never finish, because no other machine can join and every local worker is
// excluded from it.
bool ws_farm_has_worker_for(const ws_farm_t *farm, const ws_job_t *job, ws_error_t *error);

// Replaces local workers that have died, handles messages, lends blocks, and commits when that is
// due. It waits for a message for up to `wait_ms`, but never for more than 50 ms.
bool ws_farm_step(ws_farm_t *farm, int wait_ms, ws_error_t *error);
