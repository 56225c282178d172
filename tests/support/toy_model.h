// A model that costs next to nothing, for tests of the farm. A block is one frame, wrong with the
// probability 10^-snr. It also tallies a rounded sum and a histogram, so that order shows.
// With `fail_at`, that block returns an error.
//
// With `centre`, the probability is the waterfall Q(slope * (snr - centre)) above `floor`. With
// `own_noise`, each SNR has other random numbers. `block_frames` makes blocks longer. The model
// `toy_rising` is the same, with the share of right frames as its figure `delivered`.
#pragma once

#include "coordinator/job/job.h"

extern const ws_model_t toy_model;
extern const ws_model_t *const toy_models[];

enum { TOY_CELLS = WS_STANDARD_CELLS + 6 };

// Prepares a point of a model that needs only its values.
void *toy_prepare(const ws_params_t *params, ws_error_t *error);

// Frees what toy_prepare has built.
void toy_release(void *prepared);

// Creates a sweep of one curve, with a point for each SNR.
ws_sweep_t *toy_sweep(const double *snrs, size_t count, ws_stop_rule_t rule);

// Computes one block.
void toy_tally(const ws_point_t *point, uint64_t block, ws_cell_t tally[TOY_CELLS]);

// Computes up to `most` blocks of a job's open points, in order, and returns how many.
uint64_t toy_advance(ws_job_t *job, uint64_t most);

// Returns whether every point of a job, of this model or of the ring, has the result that one
// faultless worker would give.
bool toy_job_is_right(const ws_job_t *job);
