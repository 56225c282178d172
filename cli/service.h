// A standing coordinator's sweeps. The database says which of them are running; this keeps a job in
// the run queue for each, so a restart needs no special case.
#pragma once

#include "cli/farm.h"
#include "cli/sweep_input.h"
#include "coordinator/submissions.h"

enum { WS_MAX_RUNNING_SWEEPS = 1000, WS_MAX_RUNNING_POINTS = 500000 };

typedef struct ws_service ws_service_t;

// The farm must outlive it. Destroying it saves the sweeps' progress, for the caller to commit.
ws_service_t *ws_service_new(ws_farm_t *farm, ws_notices_t notices);
void ws_service_destroy(ws_service_t *service);

// Starts and ends jobs. Call it after each step of the farm.
void ws_service_step(ws_service_t *service);

// Checking a large sweep takes a while, so it returns WS_VERDICT_LATER until the call is repeated
// with the same ticket after the check. Once it is done, the sweep is on the disk and `sweep_id` is
// set. Warnings, or the reason for a refusal, go to `text`.
ws_verdict_t ws_service_submit(ws_service_t *service, uint64_t ticket, const char *owner,
                               ws_bytes_t input, sqlite3_int64 *sweep_id, FILE *text);

bool ws_service_cancel(ws_service_t *service, sqlite3_int64 sweep_id, const char *by,
                       ws_error_t *error);

// Why a sweep that is running is not in the run queue; NULL if nothing is known against it.
const char *ws_service_hindrance(ws_service_t *service, sqlite3_int64 sweep_id);

// NULL unless the sweep is in the run queue.
const ws_job_t *ws_service_job(ws_service_t *service, sqlite3_int64 sweep_id);
