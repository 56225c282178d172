// One point's blocks: which are lent, which have come back, and the prefix folded so far. Results
// may arrive in any order and any number of times.
#pragma once

#include "sweep/sweep.h"

typedef struct ws_fold ws_fold_t;

// What the folds of one job share.
typedef struct {
    void *context;
    // Is called, in order, with each prefix that should be stored.
    void (*save)(void *context, size_t position, const ws_prefix_t *prefix);
    // Fills in the stored prefix of `prefix->blocks` blocks, or fails.
    bool (*load)(void *context, size_t position, ws_prefix_t *prefix);
    // Of their tallies. Beyond the limit no point starts unless it is alone, and none lends further
    // ahead than it has before.
    size_t used_bytes, limit_bytes;
} ws_fold_context_t;

// The fold of the point at `position` in its sweep. `entry` and `shared` must outlive it. It takes
// memory for tallies only from its first loan on, or when it is given a stored prefix.
ws_fold_t *ws_fold_new(const ws_sweep_point_t *entry, size_t position, ws_fold_context_t *shared);
void ws_fold_destroy(ws_fold_t *fold);

// Before anything is lent, offer it the stored prefixes, shortest first, while it returns true.
bool ws_fold_restore(ws_fold_t *fold, const ws_prefix_t *stored);

// Frees the prefix's tally, unless the point is under way. It must be stored, so that it can be
// loaded again when the point starts.
void ws_fold_release_tally(ws_fold_t *fold);

// What its first loan will take.
size_t ws_fold_starting_bytes(const ws_fold_t *fold);

// Whether blocks have been lent, and the point has not ended.
bool ws_fold_is_under_way(const ws_fold_t *fold);

// The prefix so far. Its tally is whole from ws_fold_restore or a folded block until it is
// released; at other times it has only the standard cells.
const ws_prefix_t *ws_fold_prefix(const ws_fold_t *fold);

ws_stop_reason_t ws_fold_reason(const ws_fold_t *fold);
ws_forecast_t ws_fold_forecast(const ws_fold_t *fold);

// The first block that is free to lend.
uint64_t ws_fold_next_free(const ws_fold_t *fold);

// Lends up to `count` consecutive blocks from ws_fold_next_free on, and returns how many. It
// lends only so far ahead of the prefix, which bounds its memory. A blamed block goes alone.
uint64_t ws_fold_lend(ws_fold_t *fold, uint64_t count);

// Counts one more holder for those of the blocks that are lent.
void ws_fold_lend_again(ws_fold_t *fold, uint64_t first, uint64_t count);

// Counts one holder less. A block that is not done is free again once it has none.
void ws_fold_take_back(ws_fold_t *fold, uint64_t first, uint64_t count);

// 0 unless the block is lent and still wanted.
unsigned ws_fold_holders(const ws_fold_t *fold, uint64_t block);

// Counts a death among the holders of a lent block, and tells the count.
void ws_fold_count_death(ws_fold_t *fold, uint64_t block);
unsigned ws_fold_deaths(const ws_fold_t *fold, uint64_t block);

// Until it is released, a withheld block is not lent and takes no tally. Fails if the block is done
// or not wanted.
bool ws_fold_withhold(ws_fold_t *fold, uint64_t block);
bool ws_fold_is_withheld(const ws_fold_t *fold, uint64_t block);
void ws_fold_release(ws_fold_t *fold, uint64_t block);

// Takes the tally of a block that has been lent, and folds all that it can. Returns whether it
// was needed.
bool ws_fold_add(ws_fold_t *fold, uint64_t block, const void *tally);

// The block cannot be computed. The point fails only if its prefix gets there, since one quiet
// worker might have stopped before. Returns whether it is now the first such block.
bool ws_fold_fail_block(ws_fold_t *fold, uint64_t block);

void ws_fold_skip(ws_fold_t *fold);
