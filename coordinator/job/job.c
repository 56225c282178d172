#include "coordinator/job/job.h"

#include "common/memory.h"
#include "coordinator/job/open_replicas.h"

#include <stdlib.h>

// No further point starts while the outcomes of so many bytes of tallies wait for the storage.
// They take about a second to write.
enum { MOST_UNSAVED_BYTES = 4 << 20 };

typedef struct {
    ws_fold_t *fold;
    bool is_open, is_unsaved, has_last_outcome;
    size_t previous_open, next_open, next_unsaved;
    uint64_t saved_blocks; // the outcome in the storage has at least these
    uint64_t restored_blocks;
    char *failure;
} point_t;

struct ws_job {
    const ws_sweep_t *sweep;
    ws_storage_t storage;
    ws_fold_context_t folds;
    point_t *points;
    ws_open_replicas_t *replicas;
    size_t first_open;
    size_t *ended, ended_count;
    size_t restored_count; // the points are restored in their order
    bool is_loaded;
    unsigned generation;

    // The points whose outcomes wait for the storage, oldest first.
    size_t first_unsaved, last_unsaved;
    bool is_first_offered;
    size_t unsaved_bytes; // of their tallies
    size_t stored_count;  // the points whose ends are in the storage
};

static size_t tally_bytes(const ws_job_t *job, size_t position) {
    return ws_layout_bytes(&job->sweep->points[position].point->layout);
}

static void save_outcomes(ws_job_t *job) {
    while (job->first_unsaved != WS_NO_POSITION) {
        point_t *point = &job->points[job->first_unsaved];
        const ws_prefix_t *prefix = ws_fold_prefix(point->fold);
        if (!job->is_first_offered)
            point->saved_blocks = prefix->blocks;
        job->is_first_offered = !job->storage.save_outcome(job->storage.context, job->first_unsaved,
                                                           ws_fold_reason(point->fold), prefix);
        if (job->is_first_offered)
            return;
        ws_fold_release_tally(point->fold);
        job->stored_count += !point->is_open && !point->has_last_outcome;
        point->has_last_outcome = !point->is_open;
        point->is_unsaved = false;
        job->unsaved_bytes -= tally_bytes(job, job->first_unsaved);
        job->first_unsaved = point->next_unsaved;
    }
}

// A point that is not restored yet is left out, and is marked when it is restored.
static void mark_unsaved(ws_job_t *job, size_t position) {
    point_t *point = &job->points[position];
    if (point->is_unsaved || position >= job->restored_count)
        return;
    point->is_unsaved = true;
    job->unsaved_bytes += tally_bytes(job, position);
    point->next_unsaved = WS_NO_POSITION;
    if (job->first_unsaved == WS_NO_POSITION)
        job->first_unsaved = position;
    else
        job->points[job->last_unsaved].next_unsaved = position;
    job->last_unsaved = position;
}

static void close_point(ws_job_t *job, size_t position) {
    point_t *point = &job->points[position];
    mark_unsaved(job, position);
    if (!point->is_open)
        return;
    point->is_open = false;
    ws_open_replicas_drop(job->replicas, position, 0);
    job->ended[job->ended_count++] = position;
    if (point->previous_open == WS_NO_POSITION)
        job->first_open = point->next_open;
    else
        job->points[point->previous_open].next_open = point->next_open;
    if (point->next_open != WS_NO_POSITION)
        job->points[point->next_open].previous_open = point->previous_open;
}

// Even points that have ended become skipped, so that the export does not depend on the order in
// which they ended.
static void skip_rest_of_curve(ws_job_t *job, size_t position) {
    while ((position = job->sweep->points[position].next_on_curve) != WS_NO_POSITION &&
           ws_fold_reason(job->points[position].fold) != WS_SKIPPED) {
        ws_fold_skip(job->points[position].fold);
        close_point(job, position);
    }
}

static void close_if_ended(ws_job_t *job, size_t position) {
    const point_t *point = &job->points[position];
    if (!point->is_open || ws_fold_reason(point->fold) == WS_INCOMPLETE)
        return;
    close_point(job, position);
    if (ws_fold_reason(point->fold) != WS_FAILED &&
        ws_stop_rule_ends_curve(&job->sweep->points[position].rule,
                                ws_fold_prefix(point->fold)->tally))
        skip_rest_of_curve(job, position);
}

static void start_loading(ws_job_t *job) {
    const size_t count = job->sweep->point_count;
    job->first_open = count > 0 ? 0 : WS_NO_POSITION;
    job->first_unsaved = WS_NO_POSITION;
    job->ended_count = job->restored_count = job->stored_count = job->unsaved_bytes = 0;
    job->is_loaded = job->is_first_offered = false;
    for (size_t i = 0; i < count; i++)
        job->points[i] = (point_t){.fold = ws_fold_new(&job->sweep->points[i], i, &job->folds),
                                   .is_open = true,
                                   .previous_open = i > 0 ? i - 1 : WS_NO_POSITION,
                                   .next_open = i + 1 < count ? i + 1 : WS_NO_POSITION};
    ws_job_advance(job);
}

static bool restore_next_point(ws_job_t *job) {
    const size_t position = job->restored_count;
    point_t *point = &job->points[position];
    if (point->is_open && !job->storage.restore(job->storage.context, position, point->fold))
        return false;
    job->restored_count++;
    point->restored_blocks = ws_fold_prefix(point->fold)->blocks;
    mark_unsaved(job, position);
    close_if_ended(job, position);
    if (point->is_open)
        ws_open_replicas_load(job->replicas, position);
    return true;
}

// A point's outcome is saved before the next is restored, so loading holds one tally at a time.
bool ws_job_advance(ws_job_t *job) {
    const bool is_exchanging = ws_open_replicas_advance(job->replicas);
    for (save_outcomes(job); !job->is_loaded && job->first_unsaved == WS_NO_POSITION;
         save_outcomes(job)) {
        job->is_loaded = job->restored_count == job->sweep->point_count;
        job->generation += job->is_loaded;
        if (job->is_loaded || !restore_next_point(job))
            break;
    }
    return is_exchanging || !ws_job_is_saved(job);
}

bool ws_job_is_loaded(const ws_job_t *job) {
    return job->is_loaded;
}

bool ws_job_is_saved(const ws_job_t *job) {
    return job->is_loaded && job->first_unsaved == WS_NO_POSITION;
}

size_t ws_job_stored_count(const ws_job_t *job) {
    return job->stored_count;
}

bool ws_job_is_behind(const ws_job_t *job) {
    return job->unsaved_bytes > MOST_UNSAVED_BYTES;
}

size_t ws_job_memory_bytes(const ws_job_t *job) {
    return job->folds.used_bytes + ws_open_replicas_memory_bytes(job->replicas);
}

void ws_job_limit_memory(ws_job_t *job, size_t bytes) {
    job->folds.limit_bytes = bytes / 2;
    ws_open_replicas_limit_memory(job->replicas, bytes / 2);
}

static void unload(ws_job_t *job) {
    for (size_t i = 0; i < job->sweep->point_count; i++) {
        ws_open_replicas_drop(job->replicas, i, 0);
        ws_fold_destroy(job->points[i].fold);
        free(job->points[i].failure);
    }
}

ws_job_t *ws_job_new(const ws_sweep_t *sweep, ws_storage_t storage) {
    ws_job_t *job = ws_alloc(1, sizeof *job);
    *job = (ws_job_t){.sweep = sweep,
                      .storage = storage,
                      .folds = {storage.context, storage.save_prefix, storage.load_prefix,
                                .limit_bytes = SIZE_MAX},
                      .points = ws_alloc(sweep->point_count, sizeof(point_t)),
                      .ended = ws_alloc(sweep->point_count, sizeof(size_t))};
    job->replicas = ws_open_replicas_new(job, &job->storage);
    start_loading(job);
    return job;
}

void ws_job_destroy(ws_job_t *job) {
    if (!job)
        return;
    unload(job);
    ws_open_replicas_destroy(job->replicas);
    free(job->points);
    free(job->ended);
    free(job);
}

void ws_job_reload(ws_job_t *job) {
    unload(job);
    start_loading(job);
}

unsigned ws_job_generation(const ws_job_t *job) {
    return job->generation;
}

const ws_sweep_t *ws_job_sweep(const ws_job_t *job) {
    return job->sweep;
}

ws_fold_t *ws_job_fold(const ws_job_t *job, size_t position) {
    return job->points[position].fold;
}

ws_open_replicas_t *ws_job_open_replicas(const ws_job_t *job) {
    return job->replicas;
}

bool ws_job_read_tally(const ws_job_t *job, size_t position, ws_cell_t *tally) {
    ws_prefix_t prefix = {.blocks = ws_fold_prefix(job->points[position].fold)->blocks,
                          .tally = tally};
    return job->storage.load_prefix(job->storage.context, position, &prefix);
}

size_t ws_job_first_open(const ws_job_t *job) {
    return job->first_open;
}

size_t ws_job_next_open(const ws_job_t *job, size_t position) {
    return job->points[position].next_open;
}

size_t ws_job_open_count(const ws_job_t *job) {
    return job->sweep->point_count - job->ended_count;
}

size_t ws_job_ended(const ws_job_t *job, size_t nth) {
    return job->ended[nth];
}

uint64_t ws_job_add(ws_job_t *job, size_t position, uint64_t first_block, uint64_t count,
                    const void *tallies) {
    const size_t bytes = tally_bytes(job, position);
    ws_fold_t *fold = job->points[position].fold;
    uint64_t fresh = 0;
    for (uint64_t i = 0; i < count; i++)
        fresh += ws_fold_reason(fold) != WS_INCOMPLETE ||
                 ws_fold_add(fold, first_block + i, (const char *)tallies + i * bytes);
    close_if_ended(job, position);
    save_outcomes(job);
    return fresh;
}

void ws_job_credit(ws_job_t *job, size_t position, const char *machine, uint64_t block) {
    job->storage.save_contributor(job->storage.context, position, machine, block);
}

void ws_job_save_work(ws_job_t *job, const ws_job_work_t *work) {
    if (job->storage.save_work)
        job->storage.save_work(job->storage.context, work);
}

void ws_job_fail(ws_job_t *job, size_t position, uint64_t block, const char *why) {
    point_t *point = &job->points[position];
    if (!ws_fold_fail_block(point->fold, block))
        return;
    free(point->failure);
    point->failure = ws_strdup(why);
    if (job->sweep->points[position].point->shape.replicas > 0) {
        ws_open_replicas_drop(job->replicas, position, block);
        // A faulty machine may have spoilt the state, so another try starts afresh.
        job->storage.drop_checkpoint(job->storage.context, position, block);
    }
    close_if_ended(job, position);
    save_outcomes(job);
}

const char *ws_job_failure(const ws_job_t *job, size_t position) {
    const point_t *point = &job->points[position];
    if (ws_fold_reason(point->fold) != WS_FAILED)
        return NULL;
    return point->failure ? point->failure : "its stored blocks cannot be read any more";
}

bool ws_job_has_no_failure(const ws_job_t *job, ws_error_t *error) {
    for (size_t i = 0; i < job->sweep->point_count; i++)
        if (ws_job_failure(job, i))
            return ws_fail(error, "%s failed: %s", ws_sweep_label(job->sweep, i).text,
                           ws_job_failure(job, i));
    return true;
}

void ws_job_save_progress(ws_job_t *job, bool is_last) {
    if (is_last)
        ws_open_replicas_save_all(job->replicas);
    for (size_t i = job->first_open; i != WS_NO_POSITION; i = job->points[i].next_open) {
        const point_t *point = &job->points[i];
        if (!ws_fold_is_under_way(point->fold))
            continue;
        const ws_prefix_t *prefix = ws_fold_prefix(point->fold);
        if (is_last && prefix->blocks > point->restored_blocks &&
            !ws_is_stored_length(prefix->blocks))
            job->storage.save_prefix(job->storage.context, i, prefix);
        if (prefix->blocks != point->saved_blocks)
            mark_unsaved(job, i);
    }
    save_outcomes(job);
}
