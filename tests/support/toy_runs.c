#include "tests/support/toy_runs.h"

#include "common/memory.h"
#include "coordinator/job/point_report.h"
#include "seedtable/table.h"
#include "sweep/grid.h"
#include "tests/support/check.h"
#include "tests/support/toy_model.h"

#include <stdarg.h>

ws_sweep_t *toy_sweep_of(const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ws_settings_t *settings = ws_settings_new();
    ws_error_t error = {0};
    bool ok = strstr(text, "model=") || ws_settings_parse_argument(settings, "model=toy", &error);
    for (char *rest = text; ok && rest;)
        ok = ws_settings_parse_argument(settings, strsep(&rest, " "), &error);
    ws_sweep_t *sweep = ok ? ws_grid_expand(settings, toy_models, &error) : NULL;
    ws_settings_destroy(settings);
    if (!sweep)
        fail_msg("%s", error.text);
    return sweep;
}

uint64_t toy_run_ahead(ws_job_t *job, size_t position, uint64_t count) {
    ws_fold_t *fold = ws_job_fold(job, position);
    const uint64_t first = ws_fold_next_free(fold);
    count = ws_fold_is_at_goal(fold) ? 0 : ws_fold_lend(fold, count);
    for (uint64_t block = first + count; block-- > first;) {
        ws_cell_t tally[TOY_CELLS];
        toy_tally(ws_job_sweep(job)->points[position].point, block, tally);
        ws_job_add(job, position, block, 1, tally);
    }
    return count;
}

uint64_t toy_run_job(ws_job_t *job, uint64_t order, uint64_t most) {
    ws_xoshiro_t random = ws_seed_entry(order, 0);
    uint64_t computed = 0;
    for (ws_job_advance(job); computed < most && ws_job_open_count(job) > 0; ws_job_advance(job)) {
        size_t position = ws_job_first_open(job);
        for (uint64_t skips = order ? ws_xoshiro_next(&random) % ws_job_open_count(job) : 0;
             skips > 0; skips--)
            position = ws_job_next_open(job, position);
        uint64_t count = 0;
        for (size_t tries = ws_job_open_count(job); count == 0; tries--) {
            assert_true(tries > 0); // or else every point waits for another
            count = toy_run_ahead(job, position, order ? 1 + ws_xoshiro_next(&random) % 5 : 1);
            position = count == 0 ? ws_job_next_open(job, position) : position;
            position = position == WS_NO_POSITION ? ws_job_first_open(job) : position;
        }
        computed += count;
    }
    return computed;
}

void toy_run_again(toy_run_t *run, ws_sweep_t *sweep) {
    ws_job_destroy(run->job);
    ws_sweep_destroy(run->sweep);
    run->sweep = sweep;
    memory_storage_fit(run->memory, sweep);
    run->job = ws_job_new(sweep, memory_storage(run->memory));
    run->computed_blocks = toy_run_job(run->job, 0, UINT64_MAX);
}

toy_run_t toy_run(ws_sweep_t *sweep) {
    toy_run_t run = {.memory = memory_storage_new()};
    toy_run_again(&run, sweep);
    return run;
}

void toy_run_clear(toy_run_t *run) {
    ws_job_destroy(run->job);
    memory_storage_destroy(run->memory);
    ws_sweep_destroy(run->sweep);
}

static bool is_shown(const ws_job_t *job, size_t position) {
    return ws_job_has_point(job, position) &&
           ws_fold_reason(ws_job_fold(job, position)) != WS_SKIPPED;
}

static ws_interval_t interval_of(const ws_job_t *job, size_t position, const char *figure) {
    const ws_sweep_point_t *entry = &ws_job_sweep(job)->points[position];
    ws_cell_t tally[TOY_CELLS];
    assert_true(ws_job_read_tally(job, position, tally));
    const ws_prefix_t prefix = {.blocks = ws_fold_prefix(ws_job_fold(job, position))->blocks,
                                .tally = tally};
    const ws_prefix_source_t source = ws_job_prefix_source(job, position);
    ws_point_report_t *report = ws_point_report_new(entry, &prefix, &source, false);
    const ws_interval_t interval =
        ws_point_report_interval(report, (size_t)ws_figure_find(entry->point->model, figure));
    ws_point_report_destroy(report);
    return interval;
}

toy_curve_t toy_curve_of(const ws_job_t *job, const char *figure) {
    const ws_sweep_t *sweep = ws_job_sweep(job);
    toy_curve_t curve = {0};
    for (size_t i = 0; i < sweep->point_count; i++) {
        if (!is_shown(job, i))
            continue;
        const ws_fold_t *fold = ws_job_fold(job, i);
        const double snr = ws_params_real(sweep->points[i].point->params, 0);
        assert_true(curve.count < TOY_MOST_SAMPLES);
        size_t at = curve.count++;
        for (; at > 0 && curve.items[at - 1].x > snr; at--) {
            curve.items[at] = curve.items[at - 1];
            curve.frames[at] = curve.frames[at - 1];
            curve.reasons[at] = curve.reasons[at - 1];
        }
        curve.items[at] = (ws_sample_t){snr, interval_of(job, i, figure)};
        curve.frames[at] = ws_fold_prefix(fold)->tally[WS_FRAMES].count;
        curve.reasons[at] = ws_fold_reason(fold);
        curve.all_frames += curve.frames[at];
    }
    return curve;
}

ws_crossing_t toy_crossing_of(const ws_job_t *job, const char *figure, double target) {
    const toy_curve_t curve = toy_curve_of(job, figure);
    return ws_crossing_of(
        &(ws_samples_t){curve.items, curve.count, ws_is_error_rate(figure), false}, target);
}

uint64_t toy_fingerprint(const ws_job_t *job) {
    uint64_t sum = 0;
    for (size_t i = 0; i < ws_job_sweep(job)->point_count; i++) {
        if (!is_shown(job, i))
            continue;
        const ws_fold_t *fold = ws_job_fold(job, i);
        uint64_t part = 0;
        memcpy(&part, &ws_fold_prefix(fold)->digest, sizeof part);
        sum += part * (2 * (uint64_t)ws_fold_reason(fold) + 1);
    }
    return sum;
}
