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
    bool (*pause)(void *context, ws_error_t *error);
} ws_venue_t;

typedef struct ws_trial ws_trial_t;

// Every point has the settings `common`, which are lines of key=value.
ws_trial_t *ws_trial_new(const char *title, const char *common, uint64_t seed, ws_stop_rule_t rule);
void ws_trial_destroy(ws_trial_t *trial);

// Adds a point at the end of the curve. A failure shows when the trial is run.
void ws_trial_add(ws_trial_t *trial, double snr_db, const char *more_settings);

bool ws_trial_run(ws_trial_t *trial, const ws_venue_t *venue, ws_error_t *error);

size_t ws_trial_count(const ws_trial_t *trial);
double ws_trial_snr_db(const ws_trial_t *trial, size_t point);
const ws_cell_t *ws_trial_tally(const ws_trial_t *trial, size_t point);
double ws_trial_per(const ws_trial_t *trial, size_t point); // NaN if it was skipped
uint64_t ws_trial_block_frames(const ws_trial_t *trial);    // of its first point, if there is one
