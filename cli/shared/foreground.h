// Runs one sweep after another on a farm, and shows their progress. `run` and `calibrate` use it.
#pragma once

#include "cli/shared/farm_options.h"
#include "report/page/refresher.h"

typedef struct ws_foreground ws_foreground_t;

// Starts the farm that the options describe, as ws_farm_of_options does. Returns NULL on failure.
ws_foreground_t *ws_foreground_new(const ws_params_t *options, uint64_t max_workers,
                                   ws_error_t *error);

// Stops the farm and frees it. Accepts NULL.
void ws_foreground_destroy(ws_foreground_t *foreground);

// Returns the farm.
ws_farm_t *ws_foreground_farm(const ws_foreground_t *foreground);

// Makes the next sweep keep its report page up to date. `refresher` may be NULL.
void ws_foreground_refresh(ws_foreground_t *foreground, ws_refresher_t *refresher);

// Runs the sweep until it has ended or a stop signal has come, and commits. Returns its job, or
// NULL on failure. With `lists_points`, each point that ends gets a line.
ws_job_t *ws_foreground_run(ws_foreground_t *foreground, ws_sweep_t *sweep, bool lists_points,
                            ws_error_t *error);

// Frees the job of the last sweep. Call it after every ws_foreground_run, even one that failed, and
// before that sweep is freed.
void ws_foreground_close(ws_foreground_t *foreground);

// Returns the exit status for the sweep that was run, and fills in the error unless it is done.
ws_exit_t ws_foreground_outcome(const ws_foreground_t *foreground, ws_error_t *error);
