#include "coordinator/service/advice.h"

#include "common/memory.h"
#include "coordinator/job/point_report.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <stdlib.h>

enum { LOOK_PERIOD_MS = 2000, LONG_RUN_S = 3600, LEAST_GROWTH = 10 };

// The default of `precision` for such a figure.
static const double SETTLED_PRECISION = 0.01;

struct ws_adviser {
    const ws_job_t *job;
    int64_t next_look_ms;
    bool has_advised;
    ws_point_report_t *report; // of the point at `position`, or NULL
    size_t position;
};

ws_adviser_t *ws_adviser_new(const ws_job_t *job) {
    ws_adviser_t *adviser = ws_alloc(1, sizeof *adviser);
    adviser->job = job;
    return adviser;
}

void ws_adviser_destroy(ws_adviser_t *adviser) {
    if (adviser)
        ws_point_report_destroy(adviser->report);
    free(adviser);
}

bool ws_adviser_is_due(const ws_adviser_t *adviser, int64_t now_ms) {
    return !adviser->has_advised && now_ms >= adviser->next_look_ms;
}

// That is the throughput with HARQ, and in a user's model the first figure of its own. Returns -1
// where the error rates are what the point is for.
static int main_figure(const ws_point_t *point) {
    const ws_model_t *model = point->model;
    if (!model->code || model->plan)
        return ws_harq_throughput(point);
    const int first = model->plot_count > 0     ? ws_figure_find(model, model->plots[0].column)
                      : model->figure_count > 0 ? WS_STANDARD_ESTIMATES
                                                : -1;
    return first >= WS_STANDARD_ESTIMATES ? first : -1;
}

// Returns the first point that waits for errors and is far from having them.
static size_t find_slow_point(const ws_job_t *job) {
    for (size_t i = ws_job_first_open(job); i != WS_NO_POSITION; i = ws_job_next_open(job, i)) {
        const ws_sweep_point_t *entry = &ws_job_sweep(job)->points[i];
        const ws_fold_t *fold = ws_job_fold(job, i);
        const uint64_t blocks = ws_fold_prefix(fold)->blocks;
        const ws_stop_rule_t *rule = &entry->rule;
        if (ws_fold_is_under_way(fold) && blocks > 0 && rule->frames == 0 &&
            rule->precise_count == 0 &&
            (rule->min_frame_errors + rule->min_bit_errors > 0 || rule->precision > 0) &&
            ws_fold_forecast(fold).likely / LEAST_GROWTH > blocks && main_figure(entry->point) >= 0)
            return i;
    }
    return WS_NO_POSITION;
}

// The latest stored prefix serves, since the fold may not hold its whole tally.
static void start_report(ws_adviser_t *adviser) {
    adviser->position = find_slow_point(adviser->job);
    if (adviser->position == WS_NO_POSITION)
        return;
    const ws_sweep_point_t *entry = &ws_job_sweep(adviser->job)->points[adviser->position];
    const ws_prefix_source_t source = ws_job_prefix_source(adviser->job, adviser->position);
    const uint64_t blocks = ws_fold_prefix(ws_job_fold(adviser->job, adviser->position))->blocks;
    ws_prefix_t prefix = {.blocks = blocks - blocks % ws_stored_spacing(blocks),
                          .tally = ws_alloc(ws_layout_bytes(&entry->point->layout), 1)};
    if (source.load(source.context, source.position, &prefix))
        adviser->report = ws_point_report_new(entry, &prefix, &source, false);
    free(prefix.tally);
}

static bool advise(const ws_adviser_t *adviser, ws_error_t *advice) {
    const ws_sweep_t *sweep = ws_job_sweep(adviser->job);
    const ws_point_t *point = sweep->points[adviser->position].point;
    const size_t figure = (size_t)main_figure(point);
    const ws_interval_t interval = ws_point_report_interval(adviser->report, figure);
    const double precision = (interval.high - interval.low) / 2 / fabs(interval.value);
    const ws_estimate_name_t name = ws_estimate_name(point->model, figure);
    ws_error_set(advice, NULL,
                 "the stop rule waits for errors, which may take hours, but the %s of %s is "
                 "already known to 1 %%. If that is what you need, run the sweep again with "
                 "precision_of=%s in place of the other conditions; it goes on from here",
                 name.text, ws_sweep_label(sweep, adviser->position).text, name.text);
    return precision <= SETTLED_PRECISION;
}

bool ws_adviser_look(ws_adviser_t *adviser, int64_t now_ms, ws_time_left_t time_left,
                     ws_error_t *advice) {
    adviser->next_look_ms = now_ms + LOOK_PERIOD_MS;
    const double left_s = time_left.likely_s > 0 ? time_left.likely_s : time_left.longest_s;
    if (!adviser->report && left_s >= LONG_RUN_S && ws_job_is_loaded(adviser->job))
        start_report(adviser);
    if (!adviser->report || !ws_point_report_await(adviser->report, 0))
        return false;
    adviser->has_advised = advise(adviser, advice);
    ws_point_report_destroy(adviser->report);
    adviser->report = NULL;
    return adviser->has_advised;
}
