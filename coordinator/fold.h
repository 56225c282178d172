// One point's blocks: which are lent, which have come back, and the prefix folded so far. Results
// may arrive in any order and any number of times.
#pragma once

#include "coordinator/sweep.h"

typedef struct ws_fold ws_fold_t;

// Called, in order, with each prefix that should be stored.
typedef void ws_fold_save_fn(void *context, const ws_prefix_t *prefix);

// `entry` must outlive it.
ws_fold_t *ws_fold_new(const ws_sweep_point_t *entry, ws_fold_save_fn *save, void *context);
void ws_fold_destroy(ws_fold_t *fold);

// Before anything is lent, offer it the stored prefixes, shortest first, while it returns true.
bool ws_fold_restore(ws_fold_t *fold, const ws_prefix_t *stored);

const ws_prefix_t *ws_fold_prefix(const ws_fold_t *fold);
ws_stop_reason_t ws_fold_reason(const ws_fold_t *fold);
ws_forecast_t ws_fold_forecast(const ws_fold_t *fold);

// The first block that is neither lent nor done.
uint64_t ws_fold_next_free(const ws_fold_t *fold);

// Lends up to `count` consecutive blocks from ws_fold_next_free on, and returns how many. It
// lends only so far ahead of the prefix, which bounds its memory.
uint64_t ws_fold_lend(ws_fold_t *fold, uint64_t count);

// Frees those of the blocks that are not done.
void ws_fold_take_back(ws_fold_t *fold, uint64_t first, uint64_t count);

// Takes the tally of a block that has been lent, and folds all that it can.
void ws_fold_add(ws_fold_t *fold, uint64_t block, const void *tally);

// Ends the point as skipped or failed.
void ws_fold_abandon(ws_fold_t *fold, ws_stop_reason_t reason);
