// A job is a sweep being run. It has a fold for each point, skips the rest of a curve, and lists
// the points that still need work. The points of a group are steered by reviews.h. It does no I/O
// of its own: its storage is passed in.
#pragma once

#include "coordinator/job/fold.h"

typedef struct ws_job ws_job_t;

// Work that one worker has done for a job.
typedef struct {
    uint64_t worker_id;
    const char *machine;
    size_t threads;
    uint64_t blocks;
    double compute_us; // the time that this worker took
    double work_us;    // the time that an average worker would have taken
} ws_job_work_t;

// Where a job's results are kept. A point's outcome is its row of the export. A storage that has no
// time now returns false from `restore` or `save_outcome`, and is asked about the same point again
// at the next ws_job_advance.
typedef struct {
    void *context;
    // Offers ws_fold_restore the point's stored prefixes that are longer than the fold's.
    bool (*restore)(void *context, size_t position, ws_fold_t *fold);
    // Fills in the stored prefix of `prefix->blocks` blocks, or fails.
    bool (*load_prefix)(void *context, size_t position, ws_prefix_t *prefix);
    void (*save_prefix)(void *context, size_t position, const ws_prefix_t *prefix);
    // Saves the outcome. For a point that has not ended, it may use a prefix that it was offered
    // earlier.
    bool (*save_outcome)(void *context, size_t position, ws_stop_reason_t reason,
                         const ws_prefix_t *prefix);
    // Says that every point now has its outcome. Those of other points, which a search made before
    // its blocks were discarded, are to be dropped. It may be NULL.
    void (*end_loading)(void *context, const ws_job_t *job);
    // Notes that the machine has computed this block. Only its lowest block matters, so the job
    // need not report the others.
    void (*save_contributor)(void *context, size_t position, const char *machine, uint64_t block);

    // These are for coupled points; see coordinator/store/checkpoints.h. Saving a prefix drops the
    // checkpoints of the replicas within it.
    uint64_t (*checkpoints_end)(void *context, size_t position);
    bool (*load_checkpoint)(void *context, size_t position, uint64_t replica_index,
                            ws_buffer_t *snapshot);
    void (*save_checkpoint)(void *context, size_t position, uint64_t replica_index, uint64_t window,
                            ws_reader_t snapshot);
    void (*drop_checkpoint)(void *context, size_t position, uint64_t replica_index);

    // Adds to what the worker has done for the job. It may be NULL.
    void (*save_work)(void *context, const ws_job_work_t *work);
} ws_storage_t;

typedef struct ws_open_replicas ws_open_replicas_t;

// Creates a job, and starts to load what the storage has. The sweep must outlive the job, and its
// searches add their points to it.
ws_job_t *ws_job_new(ws_sweep_t *sweep, ws_storage_t storage);

// Destroys the job, without saving anything.
void ws_job_destroy(ws_job_t *job);

// Goes on with what was put off: loading, saving outcomes, reviews and exchanges. Returns whether
// any of that is left.
bool ws_job_advance(ws_job_t *job);

// Returns whether every point has been restored and has an outcome in the storage. Nothing may be
// lent before that.
bool ws_job_is_loaded(const ws_job_t *job);

// Returns whether the job is loaded, and no outcome waits for the storage.
bool ws_job_is_saved(const ws_job_t *job);

// Returns whether so many outcomes wait for the storage that no further point should start.
bool ws_job_is_behind(const ws_job_t *job);

// Returns how many points have ended and have that outcome in the storage.
size_t ws_job_stored_count(const ws_job_t *job);

// Forgets all that is not in the storage, and starts to load again.
void ws_job_reload(ws_job_t *job);

// Returns how many times the job has finished loading.
unsigned ws_job_generation(const ws_job_t *job);

// Limits the memory of the points under way: half is for tallies, and half for replicas' snapshots.
// One point can always go on.
void ws_job_limit_memory(ws_job_t *job, size_t bytes);

// Returns the memory that the points under way take now.
size_t ws_job_memory_bytes(const ws_job_t *job);

// Returns the job's sweep.
const ws_sweep_t *ws_job_sweep(const ws_job_t *job);

// Returns the fold of the point at `position`.
ws_fold_t *ws_job_fold(const ws_job_t *job, size_t position);

// Returns the job's replicas under way.
ws_open_replicas_t *ws_job_open_replicas(const ws_job_t *job);

// Copies the whole tally of a point that has ended with a result. Fails if the storage does.
bool ws_job_read_tally(const ws_job_t *job, size_t position, ws_cell_t *tally);

// Returns the position of the first point that has not ended, or WS_NO_POSITION.
size_t ws_job_first_open(const ws_job_t *job);

// Returns the position of the next point that has not ended, or WS_NO_POSITION.
size_t ws_job_next_open(const ws_job_t *job, size_t position);

// Returns how many points have not ended.
size_t ws_job_open_count(const ws_job_t *job);

// Returns how many points have ended.
size_t ws_job_ended_count(const ws_job_t *job);

// Returns how many points the job has so far. After a reload, the sweep may have more: those that a
// search has not come back to.
size_t ws_job_point_count(const ws_job_t *job);

// Returns whether the sweep's point at `position` is one of those.
bool ws_job_has_point(const ws_job_t *job, size_t position);

// Returns where the job's stored prefixes of a point are loaded from.
ws_prefix_source_t ws_job_prefix_source(const ws_job_t *job, size_t position);

// Returns the position of the point that was the `nth` to end, counting from 0.
size_t ws_job_ended(const ws_job_t *job, size_t nth);

// Takes the tallies of consecutive blocks, and returns how many it did not have already.
uint64_t ws_job_add(ws_job_t *job, size_t position, uint64_t first_block, uint64_t count,
                    const void *tallies);

// Tells the storage that a machine has computed this block, in case its work must be discarded
// later.
void ws_job_credit(ws_job_t *job, size_t position, const char *machine, uint64_t block);

// Adds to what the storage has on a worker's part in the job.
void ws_job_save_work(ws_job_t *job, const ws_job_work_t *work);

// Marks a block that cannot be computed, and keeps the reason; see ws_fold_fail_block.
void ws_job_fail(ws_job_t *job, size_t position, uint64_t block, const char *why);

// Returns why the point has failed, or NULL if it has not.
const char *ws_job_failure(const ws_job_t *job, size_t position);

// Returns true unless a point has failed. The error then names the first.
bool ws_job_has_no_failure(const ws_job_t *job, ws_error_t *error);

// Offers the storage the outcome so far of the open points that have moved on. With `is_last`, it
// also saves their prefixes and replicas wherever they stand, so that stopping loses nothing.
void ws_job_save_progress(ws_job_t *job, bool is_last);
