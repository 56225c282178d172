#include "report/progress.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/terminal.h"
#include "common/text.h"
#include "coordinator/job/open_replicas.h"
#include "report/status_text.h"
#include "report/wrapping.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TERMINAL_PERIOD_MS = 200, PLAIN_PERIOD_MS = 10000, MAX_LINES = 6, RATE_MEMORY_MS = 3000 };
enum { ESTIMATE_PERIOD_MS = 1000, MIN_LABEL_COLUMNS = 12 };

// The speed of one point. A coupled point counts windows instead of blocks. Those come back many at
// a time, so its speed is measured from its start until the last of them came.
typedef struct {
    double waited_ms;
    uint64_t blocks;                 // at the last look
    double recent_blocks, recent_ms; // both fade with time
} pace_t;

struct ws_progress {
    const ws_job_t *job;
    ws_progress_settings_t settings;
    bool is_terminal;
    unsigned generation;
    size_t reported; // of the points that have ended
    size_t drawn_lines;
    ws_resumed_t resumed; // as far as it has been reported
    int64_t looked_ms, drawn_ms;
    pace_t *paces; // one for each point
    ws_time_left_t time_left;
    int64_t estimated_ms;
};

static const ws_prefix_t *prefix_of(const ws_progress_t *progress, size_t position) {
    return ws_fold_prefix(ws_job_fold(progress->job, position));
}

static const ws_point_t *point_of(const ws_progress_t *progress, size_t position) {
    return ws_job_sweep(progress->job)->points[position].point;
}

// Measures from the job's present state on, and returns how many blocks it has.
static uint64_t start_over(ws_progress_t *progress) {
    progress->generation = ws_job_generation(progress->job);
    progress->reported = ws_job_ended_count(progress->job);
    uint64_t blocks = 0;
    for (size_t i = 0; i < ws_job_sweep(progress->job)->point_count; i++) {
        progress->paces[i] = (pace_t){.blocks = prefix_of(progress, i)->blocks};
        blocks += progress->paces[i].blocks;
        if (point_of(progress, i)->shape.replicas > 0)
            progress->paces[i].blocks = 0;
    }
    return blocks;
}

ws_progress_t *ws_progress_new(const ws_job_t *job, const ws_progress_settings_t *settings) {
    ws_progress_t *progress = ws_alloc(1, sizeof *progress);
    progress->job = job;
    progress->settings = *settings;
    progress->is_terminal = ws_terminal_can_redraw(stderr);
    progress->looked_ms = progress->drawn_ms = progress->estimated_ms = ws_clock_ms();
    progress->paces = ws_alloc(ws_sweep_capacity(ws_job_sweep(job)), sizeof(pace_t));
    const uint64_t stored_blocks = start_over(progress);
    if (stored_blocks > 0)
        fprintf(stderr, "resuming from %" PRIu64 " stored blocks; %zu of %zu points are done\n",
                stored_blocks, progress->reported, ws_job_point_count(job));
    return progress;
}

void ws_progress_destroy(ws_progress_t *progress) {
    if (!progress)
        return;
    free(progress->paces);
    free(progress);
}

void ws_progress_clear(ws_progress_t *progress) {
    if (progress->drawn_lines > 0)
        fprintf(stderr, "\r\033[%zuA\033[J", progress->drawn_lines);
    progress->drawn_lines = 0;
}

// Where a figure such as the throughput ends a point, the wrong frames say little.
static void describe_tally(const ws_point_t *point, const ws_cell_t *tally, char *text,
                           size_t size) {
    if (point->model->stop_figure)
        ws_text_append(text, size, "%" PRIu64 " frames", tally[WS_FRAMES].count);
    else
        ws_text_append(text, size, "%" PRIu64 "/%" PRIu64 " frames wrong",
                       tally[WS_FRAME_ERRORS].count, tally[WS_FRAMES].count);
}

static void report_end(const ws_progress_t *progress, size_t position) {
    const ws_sweep_t *sweep = ws_job_sweep(progress->job);
    const ws_stop_reason_t reason = ws_fold_reason(ws_job_fold(progress->job, position));
    const ws_cell_t *tally = prefix_of(progress, position)->tally;
    const uint64_t blocks = prefix_of(progress, position)->blocks;
    char outcome[sizeof(ws_error_t)] = "skipped";
    if (reason == WS_FAILED)
        snprintf(outcome, sizeof outcome, "failed: %s", ws_job_failure(progress->job, position));
    else if (reason != WS_SKIPPED && point_of(progress, position)->shape.replicas > 0)
        snprintf(outcome, sizeof outcome, "%" PRIu64 " replica%s%s", blocks, blocks == 1 ? "" : "s",
                 reason == WS_MAX_REPLICAS ? " (max_replicas)" : "");
    else if (reason != WS_SKIPPED) {
        *outcome = '\0';
        describe_tally(point_of(progress, position), tally, outcome, sizeof outcome);
        ws_text_append(outcome, sizeof outcome, "%s",
                       reason == WS_MAX_FRAMES ? " (max_frames)" : "");
    }
    fprintf(stderr, "%zu/%zu %s: %s\n", progress->reported, ws_job_point_count(progress->job),
            ws_sweep_label(sweep, position).text, outcome);
}

static void append_time_left(char *text, size_t size, double seconds) {
    ws_text_append(text, size, "%s left", ws_describe_duration(seconds).text);
}

// Cuts the label's start, since its end, which names the SNR, says most.
static void fit_label(char *label, size_t taken_columns) {
    static const char CUT[] = "...";
    const size_t columns = ws_terminal_columns(stderr);
    const size_t room = WS_MAX(columns, taken_columns + MIN_LABEL_COLUMNS) - taken_columns;
    if (columns == 0 || ws_display_width(label) <= room)
        return;
    const char *end = label + strlen(CUT);
    while (ws_display_width(end) > room - strlen(CUT) || (*end & 0xC0) == 0x80)
        end++;
    memmove(mempcpy(label, CUT, strlen(CUT)), end, strlen(end) + 1);
}

static void describe_windows(const ws_progress_t *progress, size_t position, char *line,
                             size_t size) {
    const ws_point_t *point = point_of(progress, position);
    const pace_t *pace = &progress->paces[position];
    const uint64_t replicas = ws_fold_forecast(ws_job_fold(progress->job, position)).least;
    const uint64_t total = replicas * point->plan.windows;
    const uint64_t done =
        ws_open_replicas_windows_done(ws_job_open_replicas(progress->job), position);
    const double left_ms = (double)(total - done) * pace->recent_ms / pace->recent_blocks;
    snprintf(line, size, ": %" PRIu64 "/%" PRIu64 " windows", done, total);
    // A replica's first window also builds the network, so its time says nothing of the others'.
    if (done <= replicas && point->plan.windows > 1)
        return;
    ws_text_append(line, size, ", ");
    append_time_left(line, size, fmax(left_ms - pace->waited_ms, 0) / 1000);
}

static void describe_frames(const ws_progress_t *progress, size_t position, char *line,
                            size_t size) {
    const ws_prefix_t *prefix = prefix_of(progress, position);
    const ws_forecast_t forecast = ws_fold_forecast(ws_job_fold(progress->job, position));
    const pace_t *pace = &progress->paces[position];
    const double blocks_per_s = 1000 * pace->recent_blocks / pace->recent_ms;
    const bool has_bits = prefix->tally[WS_BITS].count > 0;
    const double per_block =
        (double)prefix->tally[has_bits ? WS_BITS : WS_FRAMES].count / (double)prefix->blocks;
    snprintf(line, size, ": ");
    describe_tally(point_of(progress, position), prefix->tally, line, size);
    if (!point_of(progress, position)
             ->model->stop_figure) // or the speed would pass for a throughput
        ws_text_append(line, size, ", %.4g %s", blocks_per_s * per_block / 1e6,
                       has_bits ? "Mb/s" : "M frames/s");
    ws_text_append(line, size, ", %s",
                   forecast.likely == forecast.most && forecast.least < forecast.most ? "up to "
                                                                                      : "");
    append_time_left(line, size,
                     (double)(WS_MAX(forecast.likely, prefix->blocks) - prefix->blocks) /
                         blocks_per_s);
}

// A line that wrapped could not be redrawn, so wrapping is off while it is printed.
static void draw_line(const ws_progress_t *progress, const char *label, const char *text) {
    fprintf(stderr, progress->is_terminal ? "\033[?7l  %s%s\033[?7h\n" : "  %s%s\n", label, text);
}

static void draw_point(const ws_progress_t *progress, size_t position) {
    char line[512];
    if (point_of(progress, position)->shape.replicas > 0)
        describe_windows(progress, position, line, sizeof line);
    else
        describe_frames(progress, position, line, sizeof line);
    ws_label_t label = ws_sweep_label(ws_job_sweep(progress->job), position);
    fit_label(label.text, strlen("  ") + strlen(line));
    draw_line(progress, label.text, line);
}

// Returns whether there was anything to say.
static bool draw_sweep(ws_progress_t *progress, int64_t now_ms) {
    if (ws_job_point_count(progress->job) == 1 || ws_job_open_count(progress->job) == 0)
        return false;
    if (now_ms - progress->estimated_ms >= ESTIMATE_PERIOD_MS) {
        progress->time_left = progress->settings.time_left(progress->settings.context);
        progress->estimated_ms = now_ms;
    }
    const ws_phrase_t left = ws_describe_time_left(progress->time_left);
    if (*left.text)
        draw_line(progress, "whole sweep: ", left.text);
    return *left.text != '\0';
}

static void measure_windows(ws_progress_t *progress, size_t position, double elapsed_ms) {
    pace_t *pace = &progress->paces[position];
    const uint64_t computed =
        ws_open_replicas_windows_computed(ws_job_open_replicas(progress->job), position);
    if (ws_fold_next_free(ws_job_fold(progress->job, position)) >
        prefix_of(progress, position)->blocks)
        pace->waited_ms += elapsed_ms;
    if (computed == pace->blocks)
        return;
    *pace = (pace_t){.blocks = computed,
                     .recent_blocks = (double)computed,
                     .recent_ms = pace->recent_ms + pace->waited_ms};
}

static void measure_paces(ws_progress_t *progress, int64_t now_ms) {
    const double elapsed_ms = (double)(now_ms - progress->looked_ms);
    const double kept = RATE_MEMORY_MS / (RATE_MEMORY_MS + elapsed_ms);
    progress->looked_ms = now_ms;
    for (size_t i = ws_job_first_open(progress->job); i != WS_NO_POSITION;
         i = ws_job_next_open(progress->job, i)) {
        if (point_of(progress, i)->shape.replicas > 0) {
            measure_windows(progress, i, elapsed_ms);
            continue;
        }
        pace_t *pace = &progress->paces[i];
        const uint64_t blocks = prefix_of(progress, i)->blocks;
        pace->recent_blocks = pace->recent_blocks * kept + (double)(blocks - pace->blocks);
        pace->recent_ms = pace->recent_ms * kept + elapsed_ms;
        // A point that waits its turn starts afresh, so that the wait does not count against it.
        if (ws_fold_next_free(ws_job_fold(progress->job, i)) == blocks)
            pace->recent_blocks = pace->recent_ms = 0;
        pace->blocks = blocks;
    }
}

static void draw(ws_progress_t *progress, int64_t now_ms) {
    size_t lines = 0;
    for (size_t i = ws_job_first_open(progress->job); i != WS_NO_POSITION && lines < MAX_LINES;
         i = ws_job_next_open(progress->job, i))
        if (progress->paces[i].recent_blocks > 0) {
            draw_point(progress, i);
            lines++;
        }
    lines += draw_sweep(progress, now_ms);
    progress->drawn_lines = progress->is_terminal ? lines : 0;
}

static void report_resumed(ws_progress_t *progress) {
    const ws_resumed_t resumed = ws_open_replicas_resumed(ws_job_open_replicas(progress->job));
    const uint64_t replicas = resumed.replicas - progress->resumed.replicas;
    if (replicas == 0)
        return;
    ws_progress_clear(progress);
    fprintf(stderr,
            "resuming %" PRIu64 " replica%s from checkpoints; %" PRIu64 " windows are done\n",
            replicas, replicas == 1 ? "" : "s", resumed.windows - progress->resumed.windows);
    progress->resumed = resumed;
}

void ws_progress_update(ws_progress_t *progress, int64_t now_ms) {
    if (progress->generation != ws_job_generation(progress->job))
        start_over(progress);
    report_resumed(progress);
    const bool is_due = now_ms - progress->looked_ms >= TERMINAL_PERIOD_MS;
    const bool has_news = progress->reported < ws_job_ended_count(progress->job);
    if (!is_due && !has_news)
        return;
    ws_progress_clear(progress);
    while (progress->reported < ws_job_ended_count(progress->job)) {
        const size_t position = ws_job_ended(progress->job, progress->reported++);
        const bool is_skipped = ws_fold_reason(ws_job_fold(progress->job, position)) == WS_SKIPPED;
        const bool is_left_out =
            progress->is_terminal || ws_sweep_search_of(ws_job_sweep(progress->job), position);
        if (progress->settings.lists_points && !(is_skipped && is_left_out))
            report_end(progress, position);
    }
    if (is_due)
        measure_paces(progress, now_ms);
    if (progress->is_terminal || now_ms - progress->drawn_ms >= PLAIN_PERIOD_MS) {
        progress->drawn_ms = now_ms;
        draw(progress, now_ms);
    }
}
