// A worker's side of the protocol.
#pragma once

#include "protocol/connection.h"
#include "protocol/keys/release_key.h"
#include "waveform/model.h"
#include "worker/idle/watch.h"

#include <signal.h>

typedef struct {
    // Without a key this is a local worker, which is quiet and never reconnects.
    ws_destination_t target;
    uint64_t worker_id;
    const char *name; // of the machine
    size_t threads;
    const ws_model_t *const *models;     // ends with NULL
    ws_idle_watch_t *idle;               // NULL: it works whatever else the machine does
    int64_t quit_after_ms;               // without a lease; 0 for never
    const ws_release_key_t *release_key; // that signs its updates; NULL: it takes none
    const volatile sig_atomic_t *is_stopping;
    // Is told in one line what the worker does, whenever that changes. It may be NULL.
    void (*on_activity)(void *context, const char *text);
    void *activity_context;
} ws_worker_config_t;

typedef enum {
    WS_WORKER_STOPPED, // or quit, as it was told to
    WS_WORKER_FAILED,
    WS_WORKER_REFUSED, // for good
} ws_worker_end_t;

// Works for the coordinator, and joins it again whenever it is lost. It tells standard error why it
// is not working, each time that the reason changes.
ws_worker_end_t ws_worker_run(const ws_worker_config_t *config, ws_error_t *error);
