// A worker's side of the protocol.
#pragma once

#include "waveform/model.h"

typedef struct {
    const char *endpoint; // as ZeroMQ writes it
    uint64_t worker_id;
    size_t threads;
    const ws_model_t *const *models; // ends with NULL
} ws_client_config_t;

// Works for the coordinator until the process is ended. It returns only on failure.
void ws_client_run(const ws_client_config_t *config, ws_error_t *error);
