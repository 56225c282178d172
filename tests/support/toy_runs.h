// Whole sweeps of the toy model, run in this process, with their searches and other reviews.
#pragma once

#include "sweep/search/crossing.h"
#include "tests/support/memory_storage.h"

// Creates a sweep from settings such as "centre=20 snr=auto", formatted as by printf. The model is
// `toy` unless they name another. Fails the test if they are refused.
ws_sweep_t *toy_sweep_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Lends up to `count` blocks of a point at once and returns them last first, so that some come back
// beyond the goal. Returns how many.
uint64_t toy_run_ahead(ws_job_t *job, size_t position, uint64_t count);

// Computes blocks until the job has ended or has had `most`, and returns how many. `order` seeds
// the choice of the next point and how far it runs ahead; with 0, it takes one block of the first.
uint64_t toy_run_job(ws_job_t *job, uint64_t order, uint64_t most);

// A sweep that has run to its end.
typedef struct {
    ws_sweep_t *sweep;
    memory_storage_t *memory;
    ws_job_t *job;
    uint64_t computed_blocks;
} toy_run_t;

// Takes the sweep over and runs it in a new storage.
toy_run_t toy_run(ws_sweep_t *sweep);

// Runs another sweep in the run's storage, in place of its own.
void toy_run_again(toy_run_t *run, ws_sweep_t *sweep);

// Frees all that the run holds.
void toy_run_clear(toy_run_t *run);

enum { TOY_MOST_SAMPLES = 256 };

// What an export would show of a job with one curve.
typedef struct {
    ws_sample_t items[TOY_MOST_SAMPLES];
    uint64_t frames[TOY_MOST_SAMPLES], all_frames;
    ws_stop_reason_t reasons[TOY_MOST_SAMPLES];
    size_t count;
} toy_curve_t;

// Returns a figure along the curve, without the skipped points.
toy_curve_t toy_curve_of(const ws_job_t *job, const char *figure);

// Returns where that figure crosses the target.
ws_crossing_t toy_crossing_of(const ws_job_t *job, const char *figure, double target);

// Returns a hash of the results of all points that are not skipped, whatever their order.
uint64_t toy_fingerprint(const ws_job_t *job);
