// Points of model `cell`, run in this process. Any error ends the program.
#pragma once

#include "tests/support/simulate.h"
#include "waveform/models/cell/results/figures.h"

// One RU, whose UEs all get the best MCS and lose no block.
#define ALONE "layout=dense rus=1 isd_m=60 height_m=3 elements=1 indoor_share=0"

typedef struct {
    ws_point_t *point;
    ws_cell_t *tally; // of all its replicas
} cell_run_t;

// Runs all replicas of a point. `format` is as for point_of. The result lasts until the program
// ends.
const cell_run_t *run_cell(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Returns a counter of the run's tally.
uint64_t cell_count(const cell_run_t *run, size_t counter);

// Returns the export column that has this name.
double cell_figure(const cell_run_t *run, const char *name);

// Returns the mean of a histogram.
double cell_mean(const cell_run_t *run, size_t histogram);

// Returns the value below which `share` of a histogram lies.
double cell_quantile(const cell_run_t *run, size_t histogram, double share);

// Returns the mean of a column of the time series, over the rows that end after `from_s` and by
// `to_s`.
double cell_series(const cell_run_t *run, const char *name, double from_s, double to_s);

// Keeps the text as a file until the program ends, and returns "sites=@HASH".
const char *sites_setting(const char *text);

// Keeps the text as a file until the program ends, and returns "topology=@HASH".
const char *topology_setting(const char *text);
