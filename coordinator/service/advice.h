// Advice for a sweep whose stop rule waits for errors long after its main figure has settled.
#pragma once

#include "coordinator/job/job.h"
#include "protocol/status.h"

typedef struct ws_adviser ws_adviser_t;

// Creates the adviser of a job, which must outlive it.
ws_adviser_t *ws_adviser_new(const ws_job_t *job);

// Destroys an adviser, which may be NULL.
void ws_adviser_destroy(ws_adviser_t *adviser);

// Returns whether it is time to look at the job again, at `now_ms`. It never is once advice has
// been given.
bool ws_adviser_is_due(const ws_adviser_t *adviser, int64_t now_ms);

// Looks at the job without waiting for a model, and returns whether it has advice.
bool ws_adviser_look(ws_adviser_t *adviser, int64_t now_ms, ws_time_left_t time_left,
                     ws_error_t *advice);
