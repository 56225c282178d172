// A work item is a block of an independent point, or a piece of a coupled point's replica. The
// point's fold keeps the state of a block, and the replica keeps that of a piece. These functions
// hide the difference from the rest of the queue.
#pragma once

#include "coordinator/queue/state.h"

// Returns the fold of the item's point.
static inline ws_fold_t *ws_work_item_fold(ws_work_item_t item) {
    return ws_job_fold(item.queued->job, item.position);
}

// Returns the item's point.
static inline const ws_point_t *ws_work_item_point(ws_work_item_t item) {
    return ws_job_sweep(item.queued->job)->points[item.position].point;
}

// Returns the probe with which a worker proves that it runs the point's code correctly.
static inline const ws_probe_t *ws_work_item_probe(ws_work_item_t item) {
    return ws_sweep_probe(ws_job_sweep(item.queued->job), item.position);
}

// Returns what the queue has measured of the item's point.
static inline ws_point_history_t *ws_work_item_history(ws_work_item_t item) {
    return &item.queued->points[item.position];
}

// Returns the size of one tally of the item's point.
static inline size_t ws_work_item_tally_bytes(ws_work_item_t item) {
    return ws_layout_bytes(&ws_work_item_point(item)->layout);
}

// Returns the replica that a piece belongs to, or NULL once the piece's stage is over.
ws_replica_t *ws_work_item_replica(ws_work_item_t item);

// Returns how many blocks the item counts as: 1, a region's shards, or a span's windows times the
// shards of a window.
uint64_t ws_work_item_blocks(ws_work_item_t item);

// Returns the item's name for messages, such as "block 7" or "window 3 of replica 0".
ws_label_t ws_work_item_name(ws_work_item_t item);

// Counts one more holder of `count` lent items from `first`.
void ws_work_item_lend_again(ws_work_item_t first, uint64_t count);

// Counts one holder less of `count` items from `first`. One that is not done is free again when it
// has no holder.
void ws_work_item_take_back(ws_work_item_t first, uint64_t count);

// Returns how many workers hold the item, which is 0 unless it is lent and still needed.
unsigned ws_work_item_holders(ws_work_item_t item);

// Limits the replica's next spans, and the time between its checkpoints, to a part of the `windows`
// that workers have failed to get through.
void ws_work_item_shorten(ws_work_item_t item, uint64_t windows);

// Counts the death of a worker that held the item. In a span of several windows it is not known
// which one is at fault, so the next span is shortened instead. Nor is a death counted against a
// region that takes a replay to try again. It returns true in those two cases.
bool ws_work_item_count_death(ws_work_item_t item);

// Returns how many workers have died holding the item, or 0 if it is not lent.
unsigned ws_work_item_deaths(ws_work_item_t item);

// Keeps the item from ordinary lending and from taking a result, until it is released. Returns
// false if it is done, withheld already or not needed.
bool ws_work_item_withhold(ws_work_item_t item);

// Returns whether the item is withheld and still needed.
bool ws_work_item_is_withheld(ws_work_item_t item);

// Makes a withheld item free again.
void ws_work_item_release(ws_work_item_t item);

// Passes the result of `count` blocks from `first`, or of one piece, to the job.
void ws_work_item_accept(ws_work_item_t first, uint64_t count, ws_reader_t result);

// Tells the job that the item cannot be computed, and why.
void ws_work_item_fail(ws_work_item_t item, const char *why);
