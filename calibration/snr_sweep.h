// A sweep of model `wifi` over the SNR, as the calibration runs them: it is built point by point,
// run, and then holds each point's tally.
#pragma once

#include "sweep/sweep.h"

// How the calibration gets its sweeps run. The command supplies this, with its farm behind it.
typedef struct {
    void *context;
    // Runs the sweep, and gives each point that is not skipped a tally, to be released with free().
    // The array has room for ws_sweep_capacity of them.
    bool (*run)(void *context, ws_sweep_t *sweep, ws_cell_t **tallies, ws_error_t *error);
    // Answers the workers' pending messages. It is called between fits, which can take long.
    bool (*serve_workers)(void *context, ws_error_t *error);
} ws_sweep_executor_t;

typedef struct ws_snr_sweep ws_snr_sweep_t;

// Creates a sweep without points. Every point will have the settings `common`, which are lines of
// key=value.
ws_snr_sweep_t *ws_snr_sweep_new(const char *title, const char *common, uint64_t seed,
                                 ws_stop_rule_t rule);

// Frees the sweep and its tallies. It may be NULL.
void ws_snr_sweep_destroy(ws_snr_sweep_t *snr_sweep);

// Appends a point to the curve. If the settings are invalid, ws_snr_sweep_run() reports that.
void ws_snr_sweep_add(ws_snr_sweep_t *snr_sweep, double snr_db, const char *more_settings);

// Lets a search place the points of a sweep that has none: one at every decibel, from where the PER
// is `top_per` down to the rule's `stop_below_fer` or to a floor.
void ws_snr_sweep_search(ws_snr_sweep_t *snr_sweep, double top_per, const char *more_settings);

// Runs the sweep to its end, and keeps the tallies.
bool ws_snr_sweep_run(ws_snr_sweep_t *snr_sweep, const ws_sweep_executor_t *executor,
                      ws_error_t *error);

// Returns the number of points that have a result. They are numbered from 0, as they were added or,
// after a search, by their SNR.
size_t ws_snr_sweep_count(const ws_snr_sweep_t *snr_sweep);

// Returns a point's SNR.
double ws_snr_sweep_snr_db(const ws_snr_sweep_t *snr_sweep, size_t point);

// Returns a point's tally, which the sweep owns.
const ws_cell_t *ws_snr_sweep_tally(const ws_snr_sweep_t *snr_sweep, size_t point);

// Returns a point's PER.
double ws_snr_sweep_per(const ws_snr_sweep_t *snr_sweep, size_t point);

// Returns the first point's `block_frames`, or 1 if there is no point. The sweep need not have run.
uint64_t ws_snr_sweep_block_frames(const ws_snr_sweep_t *snr_sweep);
