#include "coordinator/server/recheck.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"
#include "seedtable/table.h"
#include "waveform/runtime/runner.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    // The farm waits during the check. So once this time has passed, it starts on no further point
    // that is to be extended.
    EXTENDED_MS = 20000,
    // Points that have ended get less time, since no new blocks will be added to theirs.
    ENDED_MS = 500,
    BLOCKS_PER_POINT = 3,
};

// A stored block, or the stored answer to a replica's probe.
typedef struct {
    bool is_probe;
    uint64_t block;
    ws_hash_t digest_before, expected;
} sample_t;

struct ws_recheck {
    ws_record_t *record;
    const ws_job_t *job;
    size_t *positions, count, extended_count; // those to be extended come first
    size_t next;
    int64_t start_ms;
    bool is_abandoned, has_difference;
    ws_error_t error;

    // The point under way.
    ws_background_t *background;
    size_t position;
    sample_t samples[BLOCKS_PER_POINT];
    size_t sample_count;
};

static const ws_point_t *point_at(const ws_recheck_t *recheck, size_t position) {
    return ws_job_sweep(recheck->job)->points[position].point;
}

static bool is_open(const ws_job_t *job, size_t position) {
    return ws_fold_reason(ws_job_fold(job, position)) == WS_INCOMPLETE;
}

// Lists the points in a stride that spreads the first few over the sweep, since a change in the
// code may affect only some of them.
static void list_points(ws_recheck_t *recheck, bool are_open) {
    enum { STRIDE = 1000003 }; // a prime above the count of any sweep's points
    const size_t count = ws_job_sweep(recheck->job)->point_count;
    for (size_t i = 0; i < count; i++) {
        const size_t position = (size_t)((uint64_t)i * STRIDE % count);
        const ws_sweep_point_t *entry = &ws_job_sweep(recheck->job)->points[position];
        // Replicas that are under way have no stored block, but their probe is stored.
        const bool has_stored = ws_fold_prefix(ws_job_fold(recheck->job, position))->blocks > 0 ||
                                (entry->point->model->plan && entry->probe.point == entry->point);
        // A whole replica is too much to compute for a sweep that is only shown again.
        if (entry->point->model->plan && ws_job_open_count(recheck->job) == 0)
            continue;
        if (has_stored && is_open(recheck->job, position) == are_open &&
            ws_point_code(entry->point))
            recheck->positions[recheck->count++] = position;
    }
}

ws_recheck_t *ws_recheck_new(ws_record_t *record, const ws_job_t *job) {
    ws_recheck_t *recheck = ws_alloc(1, sizeof *recheck);
    recheck->record = record;
    recheck->job = job;
    recheck->positions = ws_alloc(ws_sweep_capacity(ws_job_sweep(job)), sizeof(size_t));
    recheck->start_ms = ws_clock_ms();
    list_points(recheck, true);
    recheck->extended_count = recheck->count;
    list_points(recheck, false);
    return recheck;
}

void ws_recheck_destroy(ws_recheck_t *recheck) {
    if (!recheck)
        return;
    ws_background_abandon(recheck->background);
    ws_background_destroy(recheck->background);
    free(recheck->positions);
    free(recheck);
}

void ws_recheck_abandon(ws_recheck_t *recheck) {
    recheck->is_abandoned = true;
    ws_background_abandon(recheck->background);
}

static bool load(const ws_recheck_t *recheck, uint64_t blocks, ws_prefix_t *prefix) {
    const ws_storage_t storage = ws_record_storage(recheck->record);
    prefix->blocks = blocks;
    prefix->digest = point_at(recheck, recheck->position)->identity;
    return blocks == 0 || storage.load_prefix(storage.context, recheck->position, prefix);
}

static uint64_t errors_in(const ws_prefix_t *prefix) {
    return prefix->tally[WS_FRAME_ERRORS].count + prefix->tally[WS_BIT_ERRORS].count;
}

// Returns the block, among the first `end`, at which the count of errors reaches `errors`.
static uint64_t block_of_error(const ws_recheck_t *recheck, uint64_t end, uint64_t errors,
                               ws_prefix_t *scratch) {
    uint64_t low = 0;
    for (uint64_t high = end - 1; low < high;) {
        const uint64_t middle = (low + high) / 2;
        if (load(recheck, middle + 1, scratch) && errors_in(scratch) < errors)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void add_block(ws_recheck_t *recheck, uint64_t block, ws_prefix_t *scratch) {
    for (size_t i = 0; i < recheck->sample_count; i++)
        if (!recheck->samples[i].is_probe && recheck->samples[i].block == block)
            return;
    sample_t sample = {.block = block};
    if (!load(recheck, block, scratch))
        return;
    sample.digest_before = scratch->digest;
    if (!load(recheck, block + 1, scratch))
        return;
    sample.expected = scratch->digest;
    recheck->samples[recheck->sample_count++] = sample;
}

// A block without errors comes out the same under almost any code, so the blocks of the first and
// the last error are chosen. A single block can be checked only where every prefix is stored.
static void choose_samples(ws_recheck_t *recheck) {
    const ws_point_t *point = point_at(recheck, recheck->position);
    const uint64_t end =
        WS_MIN(ws_fold_prefix(ws_job_fold(recheck->job, recheck->position))->blocks,
               (uint64_t)WS_SINGLY_STORED_BLOCKS);
    ws_prefix_t scratch = {.tally = ws_alloc(ws_layout_bytes(&point->layout), 1)};
    recheck->sample_count = 0;
    if (end == 0) {
        recheck->samples[0] = (sample_t){.is_probe = true};
        recheck->sample_count =
            ws_record_load_probe(recheck->record, recheck->position, &recheck->samples[0].expected);
    } else if (!point->model->plan && load(recheck, end, &scratch) && errors_in(&scratch) > 0) {
        const uint64_t errors = errors_in(&scratch);
        add_block(recheck, block_of_error(recheck, end, 1, &scratch), &scratch);
        add_block(recheck, block_of_error(recheck, end, errors, &scratch), &scratch);
    }
    if (end > 0)
        add_block(recheck, 0, &scratch);
    free(scratch.tally);
}

static bool compute(const ws_point_t *point, const sample_t *sample, ws_hash_t *found,
                    ws_error_t *error) {
    if (sample->is_probe) {
        ws_probe_result_t probed = {0};
        const bool ok = ws_probe_compute(point, ws_background_abandon_flag(), &probed, error);
        *found = probed.answer;
        return ok;
    }
    ws_runner_t *runner = ws_runner_new(point, error);
    if (!runner)
        return false;
    ws_runner_watch(runner, (ws_watcher_t){.is_abandoned = ws_background_abandon_flag()});
    const size_t bytes = ws_layout_bytes(&point->layout);
    ws_cell_t *tally = ws_alloc(bytes, 1);
    ws_prefix_t prefix = {sample->block, ws_alloc(bytes, 1), sample->digest_before};
    const ws_xoshiro_t entry = ws_seed_entry(point->seed, sample->block);
    const bool ok = ws_runner_run(runner, sample->block, &entry, tally, error);
    ws_prefix_extend(&prefix, &point->layout, tally);
    *found = prefix.digest;
    free(prefix.tally);
    free(tally);
    ws_runner_destroy(runner);
    return ok;
}

static void compare_samples(void *context) {
    ws_recheck_t *recheck = context;
    const ws_point_t *point = point_at(recheck, recheck->position);
    const char *name = ws_code_name(ws_point_code(point));
    const ws_label_t label = ws_sweep_label(ws_job_sweep(recheck->job), recheck->position);
    ws_code_set_terms(
        (ws_code_terms_t){.started_since_ms = ws_job_sweep(recheck->job)->submitted_ms});
    for (size_t i = 0; i < recheck->sample_count && !recheck->has_difference; i++) {
        const sample_t *sample = &recheck->samples[i];
        ws_hash_t found;
        ws_error_t failure = {.text = ""};
        if (!compute(point, sample, &found, &failure)) {
            // If the code is at fault, the workers will say so.
            ws_error_set(&recheck->error, NULL,
                         "the stored blocks of %s cannot be checked, since %s fails here: %.*s",
                         label.text, name, (int)strcspn(failure.text, "\n"), failure.text);
            return;
        }
        recheck->has_difference = !ws_hash_equal(&found, &sample->expected);
        if (recheck->has_difference)
            ws_error_set(&recheck->error, NULL,
                         "%s no longer gives what is stored: %s %" PRIu64 " of %s differs. %s",
                         name, point->model->plan ? "replica" : "block", sample->block, label.text,
                         WS_CHANGED_CODE_ADVICE);
    }
}

static bool has_time(ws_recheck_t *recheck) {
    const int64_t taken_ms = ws_clock_ms() - recheck->start_ms;
    if (recheck->next >= recheck->extended_count)
        return recheck->next == 0 || taken_ms < ENDED_MS;
    if (taken_ms >= EXTENDED_MS)
        ws_error_set(&recheck->error, NULL,
                     "the stored blocks of %zu of %zu points were checked against your code; "
                     "'wavesweep verify --accept-models' checks those of all",
                     recheck->next, recheck->extended_count);
    return taken_ms < EXTENDED_MS;
}

bool ws_recheck_step(ws_recheck_t *recheck) {
    if (recheck->background && !ws_background_is_done(recheck->background))
        return false;
    ws_background_destroy(recheck->background);
    recheck->background = NULL;
    if (recheck->is_abandoned || recheck->has_difference || recheck->next == recheck->count ||
        !has_time(recheck))
        return true;
    recheck->position = recheck->positions[recheck->next++];
    choose_samples(recheck);
    recheck->background = ws_background_new(compare_samples, recheck);
    return false;
}

bool ws_recheck_outcome(const ws_recheck_t *recheck, ws_error_t *error) {
    *error = recheck->error;
    return !recheck->has_difference;
}
