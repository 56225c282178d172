#include "common/memory.h"
#include "coordinator/job/job_parts.h"
#include "coordinator/job/open_replicas.h"

#include <stdlib.h>

// No further point starts while the outcomes of so many bytes of tallies wait for the storage.
// They take about a second to write.
enum { MOST_UNSAVED_BYTES = 4 << 20 };

static size_t tally_bytes(const ws_job_t *job, size_t position) {
    return ws_layout_bytes(&job->sweep->points[position].point->layout);
}

static bool is_member(const ws_job_t *job, size_t position) {
    return job->sweep->points[position].group != WS_NO_GROUP;
}

static void save_outcomes(ws_job_t *job) {
    while (job->first_unsaved != WS_NO_POSITION) {
        ws_job_point_t *point = &job->points[job->first_unsaved];
        // A member gives up its tally whenever it rests.
        if (is_member(job, job->first_unsaved) && ws_fold_reason(point->fold) != WS_SKIPPED &&
            ws_fold_reason(point->fold) != WS_FAILED && !ws_fold_load_tally(point->fold))
            ws_job_close_if_ended(job, job->first_unsaved);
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
        point->has_outcome = true;
        point->is_unsaved = false;
        job->unsaved_bytes -= tally_bytes(job, job->first_unsaved);
        job->first_unsaved = point->next_unsaved;
    }
}

// A point that is not restored yet is left out, and is marked when it is restored. A member is
// marked only once all stored reviews have been repeated, so that its outcome never goes back.
static void mark_unsaved(ws_job_t *job, size_t position) {
    ws_job_point_t *point = &job->points[position];
    if (point->is_unsaved ||
        position >= (is_member(job, position) ? job->marked_count : job->restored_count))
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
    ws_job_point_t *point = &job->points[position];
    mark_unsaved(job, position);
    if (!point->is_open)
        return;
    point->is_open = false;
    job->open_count--;
    ws_reviews_note_end(job->reviews, position);
    ws_open_replicas_drop(job->replicas, position, 0);
    job->ended[job->ended_count++] = position;
    if (point->previous_open == WS_NO_POSITION)
        job->first_open = point->next_open;
    else
        job->points[point->previous_open].next_open = point->next_open;
    if (point->next_open == WS_NO_POSITION)
        job->last_open = point->previous_open;
    else
        job->points[point->next_open].previous_open = point->previous_open;
}

void ws_job_open_point(ws_job_t *job, size_t position) {
    ws_job_point_t *point = &job->points[position];
    if (!point->fold)
        point->fold = ws_fold_new(&job->sweep->points[position], position, &job->folds);
    point->is_open = true;
    point->previous_open = job->last_open;
    point->next_open = WS_NO_POSITION;
    if (job->last_open == WS_NO_POSITION)
        job->first_open = position;
    else
        job->points[job->last_open].next_open = position;
    job->last_open = position;
    job->open_count++;
}

// Even points that have ended become skipped, so that the export does not depend on the order in
// which they ended.
static void skip_rest_of_curve(ws_job_t *job, size_t position) {
    while ((position = job->sweep->points[position].next_on_curve) != WS_NO_POSITION &&
           ws_fold_reason(job->points[position].fold) != WS_SKIPPED) {
        ws_fold_end(job->points[position].fold, WS_SKIPPED);
        close_point(job, position);
    }
}

void ws_job_close_if_ended(ws_job_t *job, size_t position) {
    const ws_job_point_t *point = &job->points[position];
    if (point->is_open && ws_fold_is_at_goal(point->fold))
        ws_reviews_note_goal(job->reviews, position);
    if (!point->is_open || ws_fold_reason(point->fold) == WS_INCOMPLETE)
        return;
    close_point(job, position);
    if (ws_fold_reason(point->fold) != WS_FAILED &&
        ws_stop_rule_ends_curve(&job->sweep->points[position].rule,
                                ws_fold_prefix(point->fold)->tally))
        skip_rest_of_curve(job, position);
}

static void start_loading(ws_job_t *job) {
    job->first_open = job->last_open = job->first_unsaved = WS_NO_POSITION;
    job->open_count = job->ended_count = job->restored_count = job->marked_count = 0;
    job->stored_count = job->unsaved_bytes = 0;
    job->is_loaded = job->is_first_offered = false;
    for (size_t i = 0; i < job->sweep->point_count; i++) {
        job->points[i] =
            (ws_job_point_t){.fold = ws_fold_new(&job->sweep->points[i], i, &job->folds)};
        if (i < job->sweep->listed_count)
            ws_job_open_point(job, i);
    }
    job->reviews = ws_reviews_new(job);
    ws_job_advance(job);
}

bool ws_job_restore_member(ws_job_t *job, size_t position) {
    ws_job_point_t *point = &job->points[position];
    if (!job->storage.restore(job->storage.context, position, point->fold))
        return false;
    point->restored_blocks = ws_fold_prefix(point->fold)->blocks;
    ws_fold_go_on(point->fold);
    if (!point->has_outcome)
        mark_unsaved(job, position);
    if (!point->is_unsaved)
        ws_fold_release_tally(point->fold);
    if (ws_fold_reason(point->fold) == WS_INCOMPLETE)
        ws_open_replicas_load(job->replicas, position);
    ws_job_close_if_ended(job, position);
    return true;
}

static bool restore_next_point(ws_job_t *job) {
    const size_t position = job->restored_count;
    ws_job_point_t *point = &job->points[position];
    if (is_member(job, position)) { // its group's first review does that
        job->restored_count++;
        return true;
    }
    if (point->is_open && !job->storage.restore(job->storage.context, position, point->fold))
        return false;
    job->restored_count++;
    point->restored_blocks = ws_fold_prefix(point->fold)->blocks;
    mark_unsaved(job, position);
    ws_job_close_if_ended(job, position);
    if (point->is_open)
        ws_open_replicas_load(job->replicas, position);
    return true;
}

static void mark_next_member(ws_job_t *job) {
    const size_t position = job->marked_count++;
    if (is_member(job, position) && ws_job_has_point(job, position))
        mark_unsaved(job, position);
}

// Returns false if it must wait for the storage or for a model.
static bool load_next(ws_job_t *job) {
    if (job->restored_count < job->sweep->listed_count)
        return restore_next_point(job);
    if (ws_reviews_are_due(job->reviews))
        return ws_reviews_advance(job->reviews);
    if (job->marked_count < job->sweep->point_count) {
        mark_next_member(job);
        return true;
    }
    job->marked_count = SIZE_MAX;
    if (job->storage.end_loading)
        job->storage.end_loading(job->storage.context, job);
    job->is_loaded = true;
    job->generation++;
    return true;
}

// A point's outcome is saved before the next is restored, so loading holds one tally at a time.
bool ws_job_advance(ws_job_t *job) {
    const bool is_exchanging = ws_open_replicas_advance(job->replicas);
    save_outcomes(job);
    while (!job->is_loaded && job->first_unsaved == WS_NO_POSITION && load_next(job))
        save_outcomes(job);
    // A review leaves blocks to lend, and no message may come to wake the caller for that.
    const bool has_reviews = job->is_loaded && ws_reviews_are_due(job->reviews);
    while (job->is_loaded && ws_reviews_are_due(job->reviews) && ws_reviews_advance(job->reviews))
        continue;
    if (has_reviews)
        save_outcomes(job);
    return is_exchanging || has_reviews || !ws_job_is_saved(job);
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
    ws_reviews_destroy(job->reviews);
    for (size_t i = 0; i < job->sweep->point_count; i++) {
        ws_open_replicas_drop(job->replicas, i, 0);
        ws_fold_destroy(job->points[i].fold);
        free(job->points[i].failure);
    }
}

ws_job_t *ws_job_new(ws_sweep_t *sweep, ws_storage_t storage) {
    ws_sweep_make_room(sweep);
    ws_job_t *job = ws_alloc(1, sizeof *job);
    *job = (ws_job_t){.sweep = sweep,
                      .storage = storage,
                      .folds = {storage.context, storage.save_prefix, storage.load_prefix,
                                .limit_bytes = SIZE_MAX},
                      .points = ws_alloc(ws_sweep_capacity(sweep), sizeof(ws_job_point_t)),
                      .ended = ws_alloc(ws_sweep_capacity(sweep), sizeof(size_t))};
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
    return job->open_count;
}

size_t ws_job_ended_count(const ws_job_t *job) {
    return job->ended_count;
}

size_t ws_job_point_count(const ws_job_t *job) {
    return job->open_count + job->ended_count;
}

bool ws_job_has_point(const ws_job_t *job, size_t position) {
    const ws_job_point_t *point = &job->points[position];
    return point->is_open || ws_fold_reason(point->fold) != WS_INCOMPLETE;
}

ws_prefix_source_t ws_job_prefix_source(const ws_job_t *job, size_t position) {
    return (ws_prefix_source_t){job->storage.load_prefix, job->storage.context, position};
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
    ws_job_close_if_ended(job, position);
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
    ws_job_point_t *point = &job->points[position];
    if (!ws_fold_fail_block(point->fold, block))
        return;
    free(point->failure);
    point->failure = ws_strdup(why);
    if (job->sweep->points[position].point->shape.replicas > 0) {
        ws_open_replicas_drop(job->replicas, position, block);
        // A faulty machine may have spoilt the state, so another try starts afresh.
        job->storage.drop_checkpoint(job->storage.context, position, block);
    }
    ws_job_close_if_ended(job, position);
    save_outcomes(job);
}

void ws_job_fail_member(ws_job_t *job, size_t position, const char *why) {
    ws_job_point_t *point = &job->points[position];
    free(point->failure);
    point->failure = why ? ws_strdup(why) : NULL;
    ws_fold_end(point->fold, WS_FAILED);
    ws_job_close_if_ended(job, position);
}

const char *ws_job_failure(const ws_job_t *job, size_t position) {
    const ws_job_point_t *point = &job->points[position];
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
        const ws_job_point_t *point = &job->points[i];
        const bool is_under_way = ws_fold_is_under_way(point->fold);
        if (!is_under_way && !is_member(job, i))
            continue;
        const ws_prefix_t *prefix = ws_fold_prefix(point->fold);
        if (is_last && is_under_way && prefix->blocks > point->restored_blocks &&
            !ws_is_stored_length(prefix->blocks))
            job->storage.save_prefix(job->storage.context, i, prefix);
        if (prefix->blocks != point->saved_blocks)
            mark_unsaved(job, i);
    }
    save_outcomes(job);
}
