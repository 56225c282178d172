// Progress on standard error: a line for each point that ends and, for those under way, lines with
// the rate and the time left. On a terminal these are redrawn; elsewhere they come every 10 s.
#pragma once

#include "coordinator/job/job.h"

typedef struct ws_progress ws_progress_t;

// Says how much of the job was there already. Without `lists_points`, those that end get no line.
ws_progress_t *ws_progress_new(const ws_job_t *job, bool lists_points);
void ws_progress_destroy(ws_progress_t *progress);

void ws_progress_update(ws_progress_t *progress, int64_t now_ms);

// Removes the redrawn lines; call it before printing anything else.
void ws_progress_clear(ws_progress_t *progress);
