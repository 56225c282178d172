// One of a calibration's sweeps: it is put together from settings, run, and read.
#pragma once

#include "sweep/sweep.h"

// Where sweeps are run.
typedef struct {
    void *context;
    // Fills in each point's tally. Those of skipped points stay zeroed.
    bool (*run)(void *context, ws_sweep_t *sweep, ws_cell_t *const *tallies, ws_error_t *error);
    // Is called between the steps of a long fit, so that workers are not left waiting for an
    // answer.
    bool (*serve_workers)(void *context, ws_error_t *error);
} ws_sweep_executor_t;

typedef struct ws_snr_sweep ws_snr_sweep_t;

// Every point has the settings `common`, which are lines of key=value.
ws_snr_sweep_t *ws_snr_sweep_new(const char *title, const char *common, uint64_t seed,
                                 ws_stop_rule_t rule);
void ws_snr_sweep_destroy(ws_snr_sweep_t *snr_sweep);

// Adds a point at the end of the curve. A failure shows when the trial is run.
void ws_snr_sweep_add(ws_snr_sweep_t *snr_sweep, double snr_db, const char *more_settings);

bool ws_snr_sweep_run(ws_snr_sweep_t *snr_sweep, const ws_sweep_executor_t *executor,
                      ws_error_t *error);

size_t ws_snr_sweep_count(const ws_snr_sweep_t *snr_sweep);
double ws_snr_sweep_snr_db(const ws_snr_sweep_t *snr_sweep, size_t point);
const ws_cell_t *ws_snr_sweep_tally(const ws_snr_sweep_t *snr_sweep, size_t point);
double ws_snr_sweep_per(const ws_snr_sweep_t *snr_sweep, size_t point); // NaN if it was skipped
uint64_t
ws_snr_sweep_block_frames(const ws_snr_sweep_t *snr_sweep); // of its first point, if there is one
