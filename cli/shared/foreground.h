// A farm that runs one sweep after another and shows their progress: what `run` and `calibrate`
// share.
#pragma once

#include "cli/shared/farm_options.h"
#include "report/page/refresher.h"

typedef struct ws_foreground ws_foreground_t;

// As ws_farm_of_options.
ws_foreground_t *ws_foreground_new(const ws_params_t *options, uint64_t max_workers,
                                   ws_error_t *error);
void ws_foreground_destroy(ws_foreground_t *foreground);

ws_farm_t *ws_foreground_farm(const ws_foreground_t *foreground);

// For the next sweep. It may be NULL.
void ws_foreground_refresh(ws_foreground_t *foreground, ws_refresher_t *refresher);

// Works until the sweep has ended or a stop signal has come, and commits. Returns NULL on failure.
// Whatever it returns, call ws_foreground_close before the next sweep, and before this one goes.
ws_job_t *ws_foreground_run(ws_foreground_t *foreground, ws_sweep_t *sweep, bool lists_points,
                            ws_error_t *error);
void ws_foreground_close(ws_foreground_t *foreground);

// What became of the sweep that was run.
ws_exit_t ws_foreground_outcome(const ws_foreground_t *foreground, ws_error_t *error);
