// The sweeps of a standing coordinator. The database says which of them are running, and the
// service keeps a run going for each, so a restart needs no special case. No call waits for a model
// or takes long.
#pragma once

#include "coordinator/service/farm.h"
#include "coordinator/store/submissions.h"
#include "protocol/status.h"

enum { WS_MAX_RUNNING_SWEEPS = 1000 };

typedef struct ws_service ws_service_t;

// Creates a service whose sweeps keep within `memory_bytes`. The farm must outlive it.
ws_service_t *ws_service_new(ws_farm_t *farm, size_t memory_bytes, ws_notices_t notices);

// Saves the sweeps' progress, which the caller must commit, and frees the service. It takes at most
// about two seconds. Whatever a thread still uses by then is left to the end of the process.
void ws_service_destroy(ws_service_t *service);

// Advances the sweeps. Call it between the farm's steps. Returns the milliseconds for which the
// next call can wait.
int ws_service_step(ws_service_t *service);

// Submits a sweep, given as the bytes of a ws_sweep_input_t. Repeat the call, with the same
// `request_id`, for as long as it returns WS_VERDICT_LATER; the sweep is dropped if the calls stop
// while it is being checked. With WS_VERDICT_DONE the sweep is on the disk and `accepted` is
// filled. Otherwise `why` may give the reason for the wait or the refusal.
ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t request_id, const char *owner,
                               ws_bytes_t input, ws_accepted_sweep_t *accepted, ws_error_t *why);

// Stops a running sweep, which keeps its results so far. `by` names the client for the log.
bool ws_service_cancel(ws_service_t *service, sqlite3_int64 sweep_id, const char *by,
                       ws_error_t *error);

// Looks a sweep up as ws_submissions_find does, but with current counts if it is running.
bool ws_service_submission(ws_service_t *service, sqlite3_int64 sweep_id, ws_submission_t *found);

// Returns whether all of the sweep's points are in the database, so that it can be exported.
bool ws_service_is_entered(ws_service_t *service, sqlite3_int64 sweep_id);

// Returns the status of the running sweeps, of the 20 latest, and of all workers. Release it with
// ws_farm_status_clear.
ws_farm_status_t ws_service_farm_status(ws_service_t *service);

// Returns a status that holds only this sweep and its exclusions, or nothing if there is no such
// sweep. Release it with ws_farm_status_clear.
ws_farm_status_t ws_service_sweep_status(ws_service_t *service, sqlite3_int64 sweep_id);
