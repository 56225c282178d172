// The state of a job, which job.c and reviews.c share. Nothing else includes this.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/job/reviews.h"

typedef struct {
    ws_fold_t *fold;
    bool is_open, is_unsaved, has_outcome, has_last_outcome;
    size_t previous_open, next_open, next_unsaved;
    uint64_t saved_blocks; // the outcome in the storage has at least these
    uint64_t restored_blocks;
    char *failure;
} ws_job_point_t;

struct ws_job {
    ws_sweep_t *sweep;
    ws_storage_t storage;
    ws_fold_context_t folds;
    ws_job_point_t *points;
    ws_open_replicas_t *replicas;
    ws_reviews_t *reviews;
    size_t first_open, last_open, open_count;
    size_t *ended, ended_count;

    // Loading first restores the listed points in their order, then repeats the reviews for which
    // the storage has the blocks, and then marks the members' outcomes for saving.
    size_t restored_count, marked_count;
    bool is_loaded;
    unsigned generation;

    // The points whose outcomes wait for the storage, oldest first.
    size_t first_unsaved, last_unsaved;
    bool is_first_offered;
    size_t unsaved_bytes; // of their tallies
    size_t stored_count;  // the points whose ends are in the storage
};

// Adds a point of the sweep to the end of the open ones.
void ws_job_open_point(ws_job_t *job, size_t position);

// Takes a member as far towards its new goal as the storage allows, and lets it go on. Returns
// false if the storage has no time now.
bool ws_job_restore_member(ws_job_t *job, size_t position);

// Takes note of a point whose fold may have ended, or may have reached its goal.
void ws_job_close_if_ended(ws_job_t *job, size_t position);

// Ends a member as failed. `why` is NULL if its stored blocks cannot be read.
void ws_job_fail_member(ws_job_t *job, size_t position, const char *why);
