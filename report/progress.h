// Shows a run's progress on standard error. Each point that ends gets a line. Below those, live
// lines give the rate and the time left of the points under way, and the time left of the whole
// sweep. On a terminal the live lines are redrawn; elsewhere they are printed every 10 s.
#pragma once

#include "coordinator/job/job.h"
#include "protocol/status.h"

typedef struct {
    bool lists_points; // each point that ends gets a line
    // Estimates the time left of the whole sweep. It is called about once a second.
    ws_time_left_t (*time_left)(void *context);
    void *context;
} ws_progress_settings_t;

typedef struct ws_progress ws_progress_t;

// Creates the display, and says how much of the job was stored already. The job must outlive it.
ws_progress_t *ws_progress_new(const ws_job_t *job, const ws_progress_settings_t *settings);

// Frees the display, and leaves its lines on the screen. Accepts NULL.
void ws_progress_destroy(ws_progress_t *progress);

// Reports the points that have ended since the last call, and redraws the live lines when due.
void ws_progress_update(ws_progress_t *progress, int64_t now_ms);

// Erases the live lines. Call it before printing anything else.
void ws_progress_clear(ws_progress_t *progress);
