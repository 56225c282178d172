// The inside of the service, for its own files only: the sweeps that have a run, and the intake
// that brings new and resumed sweeps in.
#pragma once

#include "coordinator/server/sweep_run.h"
#include "coordinator/service/advice.h"
#include "coordinator/service/service.h"
#include "coordinator/service/sweep_check.h"

// Checking a sweep and probing its code each take a thread and perhaps a guest process, and may
// hang. One key may therefore have only some of those that can be under way.
enum { WS_MOST_THREADS = 32, WS_MOST_THREADS_PER_KEY = 8 };

// A sweep that has a run.
typedef struct {
    sqlite3_int64 sweep_id;
    char owner[WS_MAX_NAME_BYTES + 1];
    ws_sweep_check_t *check; // it holds the sweep
    ws_sweep_run_t *run;
    ws_adviser_t *adviser;
    char *warning;            // the latest from the checks of its code, or NULL
    ws_time_left_t time_left; // as last estimated, were it alone on the farm
    int64_t next_estimate_ms;
} ws_served_t;

typedef struct ws_intake ws_intake_t;

struct ws_service {
    const ws_farm_t *farm;
    ws_database_t *database;
    ws_queue_t *queue;
    ws_notices_t notices;
    size_t memory_bytes;
    ws_point_budget_t budget;
    ws_intake_t *intake;
    ws_served_t served[WS_MAX_RUNNING_SWEEPS];
    size_t served_count, next_turn;
};

// Returns the sweep if it has a run, even one that is closing, and otherwise NULL.
ws_served_t *ws_service_find(ws_service_t *service, sqlite3_int64 sweep_id);

// Takes over a check that has accepted its sweep, starts the sweep's run, and returns its id.
sqlite3_int64 ws_service_start(ws_service_t *service, ws_sweep_check_t *check, const char *owner);

// Records that the sweep is done or, unless `failure` is NULL, has failed.
void ws_service_end(ws_service_t *service, sqlite3_int64 sweep_id, const char *failure);

// Creates the intake of a service.
ws_intake_t *ws_intake_new(ws_service_t *service);

// Frees the intake, with the sweeps that it has not yet handed to the service.
void ws_intake_destroy(ws_intake_t *intake);

// Advances the submitted and the resumed sweeps. Returns the milliseconds for which the next step
// can wait.
int ws_intake_step(ws_intake_t *intake, int slice_ms);

// Gives up all checks, and returns whether they have all ended.
bool ws_intake_abandon(ws_intake_t *intake);

// Returns why a sweep that the database lists as running cannot be resumed at present, or NULL.
const char *ws_intake_why_deferred(const ws_intake_t *intake, sqlite3_int64 sweep_id);

// Lets the intake try again to resume a deferred sweep. The id 0 stands for all that lacked memory.
void ws_intake_retry_deferred(ws_intake_t *intake, sqlite3_int64 sweep_id);
