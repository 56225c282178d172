// A fold keeps one point's blocks: which are lent, which have come back, and their sum so far.
// Results may arrive in any order and any number of times, but are added in block order. The first
// blocks, added up, are the prefix.
//
// The fold of a group's member (sweep/groups/member.h) never ends by its rule. It stops adding
// blocks at its goal, and keeps any later ones for the next goal.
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
    // The memory that their tallies take. Beyond the limit no point starts unless it is alone, and
    // none lends further ahead than it has before.
    size_t used_bytes, limit_bytes;
} ws_fold_context_t;

// Creates the fold of the point at `position` in its sweep. `entry` and `shared` must outlive it.
// It takes memory for tallies only once it lends a block or is given a stored prefix.
ws_fold_t *ws_fold_new(const ws_sweep_point_t *entry, size_t position, ws_fold_context_t *shared);

// Destroys the fold.
void ws_fold_destroy(ws_fold_t *fold);

// Goes on from a stored prefix, if that is safe under the stop rule. Offer the stored prefixes
// before anything is lent, shortest first, for as long as it returns true.
bool ws_fold_restore(ws_fold_t *fold, const ws_prefix_t *stored);

// Gives a member a new goal. It lends nothing until it has been offered its stored prefixes again,
// and ws_fold_go_on has been called. Its first goal is 0 blocks.
void ws_fold_set_goal(ws_fold_t *fold, ws_goal_t goal);

// Lets a member go on towards its goal, first with the blocks that have come back early.
void ws_fold_go_on(ws_fold_t *fold);

// Returns whether a member waits at its goal.
bool ws_fold_is_at_goal(const ws_fold_t *fold);

// Returns whether a member has nothing to lend until its next goal, and holds no memory for that.
bool ws_fold_is_resting(const ws_fold_t *fold);

// Loads the whole tally of the prefix, if it was released. If that fails, so does the point.
bool ws_fold_load_tally(ws_fold_t *fold);

// Frees the prefix's tally, unless the point is under way. The prefix must be stored, so that it
// can be loaded again when the point starts.
void ws_fold_release_tally(ws_fold_t *fold);

// Returns the memory that lending the first block will take.
size_t ws_fold_starting_bytes(const ws_fold_t *fold);

// Returns whether blocks have been lent, and the point has not ended.
bool ws_fold_is_under_way(const ws_fold_t *fold);

// Returns the prefix so far. Its tally is complete after ws_fold_restore or a folded block, until
// ws_fold_release_tally. At other times it has only the standard cells.
const ws_prefix_t *ws_fold_prefix(const ws_fold_t *fold);

// Returns why the point has ended, or WS_INCOMPLETE.
ws_stop_reason_t ws_fold_reason(const ws_fold_t *fold);

// Returns how many blocks the point is expected to take in all.
ws_forecast_t ws_fold_forecast(const ws_fold_t *fold);

// Returns the first block that is free to lend.
uint64_t ws_fold_next_free(const ws_fold_t *fold);

// Lends up to `count` consecutive blocks from ws_fold_next_free on, and returns how many. It lends
// only so far ahead of the prefix, which bounds its memory. A block with a death against it is lent
// alone, so that another death points at fewer blocks.
uint64_t ws_fold_lend(ws_fold_t *fold, uint64_t count);

// Counts one more holder for those of the blocks that are lent.
void ws_fold_lend_again(ws_fold_t *fold, uint64_t first, uint64_t count);

// Counts one holder less for each of the blocks. One that is not done is free again once it has
// none.
void ws_fold_take_back(ws_fold_t *fold, uint64_t first, uint64_t count);

// Returns how many workers hold the block, which is 0 unless it is lent and still needed.
unsigned ws_fold_holders(const ws_fold_t *fold, uint64_t block);

// Counts the death of a worker that held this lent block.
void ws_fold_count_death(ws_fold_t *fold, uint64_t block);

// Returns how many workers have died holding the block, or 0 if it is not lent.
unsigned ws_fold_deaths(const ws_fold_t *fold, uint64_t block);

// Keeps the block from being lent and from taking a tally, until it is released. Returns false if
// it is done, withheld already or not needed.
bool ws_fold_withhold(ws_fold_t *fold, uint64_t block);

// Returns whether the block is withheld and still needed.
bool ws_fold_is_withheld(const ws_fold_t *fold, uint64_t block);

// Makes a withheld block free again.
void ws_fold_release(ws_fold_t *fold, uint64_t block);

// Takes the tally of a block that has been lent, and folds all that it can. Returns whether it
// was needed.
bool ws_fold_add(ws_fold_t *fold, uint64_t block, const void *tally);

// Marks a block that cannot be computed. The point fails only when its prefix gets there, since a
// run on one worker might have met the stop rule before it. Returns whether it is now the first
// such block.
bool ws_fold_fail_block(ws_fold_t *fold, uint64_t block);

// Ends the point where it stands, for a reason from outside: it is skipped, or its group has ended.
void ws_fold_end(ws_fold_t *fold, ws_stop_reason_t reason);
