// A standing coordinator's sweeps. The database says which of them are running; this keeps a run
// for each, so a restart needs no special case. No call waits for a model or takes long.
#pragma once

#include "coordinator/service/farm.h"
#include "coordinator/store/submissions.h"

enum { WS_MAX_RUNNING_SWEEPS = 1000 };

typedef struct ws_service ws_service_t;

// The farm must outlive it. Its sweeps keep within `memory_bytes`.
ws_service_t *ws_service_new(ws_farm_t *farm, size_t memory_bytes, ws_notices_t notices);

// Saves the sweeps' progress, for the caller to commit, and frees the service. It takes about two
// seconds at the most, and leaves to the end of the process what a thread is still using then.
void ws_service_destroy(ws_service_t *service);

// Moves the sweeps on. Call it between the farm's steps. Returns how long the next call can wait.
int ws_service_step(ws_service_t *service);

// Returns WS_VERDICT_LATER until the call is repeated with the same ticket after the sweep has been
// checked and entered. It is then on the disk, and `sweep_id` is set. Warnings, or the reason for a
// refusal or a wait, go to `text`. A check is given up if the calls stop.
ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t ticket, const char *owner,
                               ws_bytes_t input, sqlite3_int64 *sweep_id, FILE *text);

// Stops a running sweep, which keeps what it has.
bool ws_service_cancel(ws_service_t *service, sqlite3_int64 sweep_id, const char *by,
                       ws_error_t *error);

// As ws_submissions_find, with the counts of a running sweep up to date.
bool ws_service_submission(ws_service_t *service, sqlite3_int64 sweep_id, ws_submission_t *found);

// Whether the sweep can be exported: false while its points are being entered.
bool ws_service_is_entered(ws_service_t *service, sqlite3_int64 sweep_id);

// Why no block of a running sweep is lent; NULL if nothing is known against it.
const char *ws_service_hindrance(ws_service_t *service, sqlite3_int64 sweep_id);

// What the checks of a running sweep's code have warned of, or NULL.
const char *ws_service_warning(ws_service_t *service, sqlite3_int64 sweep_id);

// NULL unless the sweep is in the run queue.
const ws_job_t *ws_service_job(ws_service_t *service, sqlite3_int64 sweep_id);
