// Which points of a grid are reviewed together, and what `paired` does to a sweep. Points meet the
// same noise only if their blocks have the same size, and only in the blocks that both have. So
// `paired` gives all points one size, and keeps the variants at each seed and SNR level.
#pragma once

#include "sweep/series.h"
#include "sweep/sweep.h"

// Returns the size of the blocks for a paired sweep, from that sweep as its series expand without
// pairing. A size that the user has set is kept.
uint64_t ws_pairing_block_frames(const ws_sweep_t *unpaired, const ws_series_t *series,
                                 size_t count);

// Sets a point's `block_frames` to that size, unless it is 0, the user has set the key, or the
// model has no such key.
bool ws_pairing_set_block_frames(const ws_model_t *model, ws_params_t *given, uint64_t block_frames,
                                 ws_error_t *error);

// Makes a rule ask for enough blocks of that size to show the spread of a difference.
void ws_pairing_set_least_frames(ws_stop_rule_t *rule, const ws_model_t *model,
                                 uint64_t block_frames);

// Fails unless the blocks of all the sweep's points have one size.
bool ws_pairing_check(const ws_sweep_t *sweep, ws_error_t *error);

// Puts the points of the grid into groups: the variants of a paired sweep together, and otherwise
// each point with `precision_of` alone.
void ws_group_points(ws_sweep_t *sweep, bool is_paired);
