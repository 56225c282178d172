// A point's length follows from its error rate, which is not known before it runs. So the rates of
// each curve are extrapolated to its later points, and the stop rule is applied to them.
#include "coordinator/service/time_left.h"

#include "common/memory.h"
#include "coordinator/job/open_replicas.h"

#include <math.h>

enum {
    FEWEST_TELLING_ERRORS = 3, // fewer say little about a rate
    SAMPLED_POINTS = 32,       // that give the time of a block that no worker has tried yet
};

static const double Z_95 = 1.96;

// The frame error rates along a curve, as log(FER / (1 - FER)). That is close to a straight line
// over the SNR in dB, both in a waterfall and under fading.
typedef struct {
    size_t points; // with a rate so far
    double log_odds, step;
    double frame_bits, burst_bits; // in a frame, and wrong in a wrong frame; 0 without bits
    bool has_ended;                // by stop_below_fer or stop_below_ber
} trend_t;

// The sums over the open points, in the time of one thread.
typedef struct {
    double likely_us, longest_us;
    // The points whose length the trend cannot tell: the time of one block of each.
    double untold_block_us, untold_longest_us;
    double ended_blocks, ended_points; // of the curves that have ended
    bool is_searching;                 // so there will be points that nothing yet foretells
} work_t;

typedef struct {
    const ws_queue_t *queue;
    const ws_job_t *job;
    double usual_block_us;
    work_t work;
} estimate_t;

ws_available_t ws_available_workers(const ws_queue_t *queue, const ws_job_t *job) {
    const ws_ledger_t *ledger = ws_queue_ledger(queue);
    ws_available_t available = {0};
    for (size_t i = 0; i < ws_ledger_count(ledger); i++) {
        const ws_account_t *account = ws_ledger_account(ledger, i);
        available.workers += account->state == WS_WORKING;
        available.threads += account->state == WS_WORKING ? account->threads : 0;
    }
    size_t count = 0;
    const ws_exclusion_t *exclusions = job ? ws_queue_exclusions(queue, job, &count) : NULL;
    for (size_t i = 0; i < count; i++)
        if (exclusions[i].account->state == WS_WORKING) {
            available.workers--;
            available.threads -= exclusions[i].account->threads;
        }
    return available;
}

// A coupled point's block is one shard of one window. The first window costs far more than the
// others, so it says nothing of them.
static double coupled_block_us(const estimate_t *estimate, size_t position) {
    const ws_plan_t plan = ws_job_sweep(estimate->job)->points[position].point->plan;
    const ws_window_costs_t costs = ws_queue_window_costs(estimate->queue, estimate->job, position);
    if (costs.window_us == 0 && plan.windows > 1)
        return 0;
    return (costs.opening_us + costs.window_us * (double)(plan.windows - 1)) /
           (double)(plan.windows * plan.shards);
}

// Returns 0 for a point that no worker has computed in this run.
static double block_us(const estimate_t *estimate, size_t position) {
    const ws_fold_t *fold = ws_job_fold(estimate->job, position);
    if (ws_fold_prefix(fold)->blocks == 0 && !ws_fold_is_under_way(fold))
        return 0;
    if (ws_job_sweep(estimate->job)->points[position].point->plan.windows > 0)
        return coupled_block_us(estimate, position);
    const ws_cost_t cost = ws_queue_point_cost(estimate->queue, estimate->job, position);
    return ws_cost_block_us(&cost);
}

// Models size their blocks to take similar times, so the latest points stand in for the others.
static double usual_block_us(const estimate_t *estimate) {
    const ws_job_t *job = estimate->job;
    size_t ended = ws_job_ended_count(job);
    size_t open = ws_job_first_open(job), timed = 0;
    double sum_us = 0;
    while (timed < SAMPLED_POINTS && (open != WS_NO_POSITION || ended > 0)) {
        const bool is_open = open != WS_NO_POSITION && ws_fold_is_under_way(ws_job_fold(job, open));
        if (!is_open && ended == 0)
            break;
        const double own_us = block_us(estimate, is_open ? open : ws_job_ended(job, --ended));
        open = is_open ? ws_job_next_open(job, open) : WS_NO_POSITION;
        sum_us += own_us;
        timed += own_us > 0;
    }
    return timed > 0 ? sum_us / (double)timed : 0;
}

static double fer_of(const trend_t *trend) {
    return 1 / (1 + exp(-trend->log_odds));
}

// Moves the trend on to the next point of its curve. Returns whether it tells that point's rate.
static bool follow(trend_t *trend, const ws_cell_t *tally, bool is_open) {
    const double frames = (double)tally[WS_FRAMES].count;
    const double errors = (double)tally[WS_FRAME_ERRORS].count;
    const bool has_slope = trend->points >= 2 && trend->step < 0;
    const bool is_measured = errors >= FEWEST_TELLING_ERRORS || (!is_open && frames > 0);
    if (!is_measured && !has_slope) {
        trend->points = 0;
        return false;
    }
    double log_odds = log((errors + 0.5) / (frames - errors + 0.5));
    if (!is_measured) // the frames so far can only show that the rate is lower than extrapolated
        log_odds =
            fmin(trend->log_odds + trend->step, frames > 0 ? log((errors + 1) / frames) : INFINITY);
    trend->step = log_odds - trend->log_odds;
    trend->log_odds = log_odds;
    trend->points = errors == frames && frames > 0 ? 0 : trend->points + 1; // 100 % shows no slope
    if (errors > 0) {
        trend->frame_bits = (double)tally[WS_BITS].count / frames;
        trend->burst_bits = (double)tally[WS_BIT_ERRORS].count / errors;
    }
    return true;
}

static bool ends_curve(const trend_t *trend, const ws_stop_rule_t *rule) {
    return fer_of(trend) < rule->stop_below_fer ||
           fer_of(trend) * trend->burst_bits < rule->stop_below_ber * trend->frame_bits;
}

// Returns the frames after which the rule will be met at the trend's rate.
static double frames_needed(const trend_t *trend, const ws_stop_rule_t *rule) {
    double errors = (double)rule->min_frame_errors;
    if (rule->min_bit_errors > 0)
        errors = fmax(errors, (double)rule->min_bit_errors / fmax(trend->burst_bits, 1));
    if (rule->precision > 0) // bursts of varying length widen the BER's interval
        errors = fmax(errors, pow(Z_95 / rule->precision, 2) * (trend->burst_bits > 2 ? 2 : 1));
    return errors / fer_of(trend);
}

static void add_coupled_point(estimate_t *estimate, size_t position, double each_us) {
    const ws_point_t *point = ws_job_sweep(estimate->job)->points[position].point;
    const uint64_t windows =
        ws_fold_forecast(ws_job_fold(estimate->job, position)).likely * point->plan.windows -
        ws_open_replicas_windows_done(ws_job_open_replicas(estimate->job), position);
    const double under_way_us =
        ws_queue_window_costs(estimate->queue, estimate->job, position).under_way_us;
    const double left_us =
        fmax(each_us, (double)windows * point->plan.shards * each_us - under_way_us);
    estimate->work.likely_us += left_us;
    estimate->work.longest_us += left_us;
}

static void add_open_point(estimate_t *estimate, size_t position, trend_t *trend, double each_us) {
    const ws_sweep_point_t *entry = &ws_job_sweep(estimate->job)->points[position];
    const ws_fold_t *fold = ws_job_fold(estimate->job, position);
    const ws_prefix_t *prefix = ws_fold_prefix(fold);
    // Paired variants first run to their own rule, whatever their present goal.
    const bool is_reviewed =
        ws_sweep_search_of(ws_job_sweep(estimate->job), position) || entry->rule.precise_count > 0;
    const ws_forecast_t forecast =
        is_reviewed ? ws_fold_forecast(fold)
                    : ws_stop_rule_forecast(&entry->rule, &entry->point->shape, prefix);
    const double done = (double)prefix->blocks;
    const double most =
        (double)ws_stop_rule_most_blocks(&entry->rule, &entry->point->shape, prefix);
    work_t *work = &estimate->work;
    work->longest_us += fmax(most - done, 0) * each_us;
    if (trend->has_ended)
        return;
    // The error rates say nothing of how long these points run. Their forecast reaches as far as
    // their last review could see.
    if (is_reviewed) {
        work->likely_us += fmax((double)forecast.likely - done, 0) * each_us;
        return;
    }
    const bool is_told = follow(trend, prefix->tally, true);
    double blocks = (double)forecast.likely;
    const bool is_counted = entry->rule.frames > 0;
    if (is_told && !is_counted && prefix->tally[WS_FRAME_ERRORS].count < FEWEST_TELLING_ERRORS) {
        const double frames =
            fmin(ceil(frames_needed(trend, &entry->rule)), (double)entry->rule.max_frames);
        blocks =
            (double)ws_blocks_for_frames(prefix, &entry->point->shape, (uint64_t)frames).likely;
        blocks = fmin(fmax(blocks, (double)forecast.least), most);
    }
    if (is_told || is_counted || forecast.least == forecast.most) {
        work->likely_us += (blocks - done) * each_us;
    } else {
        work->untold_block_us += each_us;
        work->untold_longest_us += (most - done) * each_us;
    }
    trend->has_ended = is_told && ends_curve(trend, &entry->rule);
}

static void add_curve(estimate_t *estimate, size_t first) {
    const ws_sweep_point_t *points = ws_job_sweep(estimate->job)->points;
    double blocks = 0, count = 0;
    bool is_open = false;
    for (size_t i = first; i != WS_NO_POSITION; i = points[i].next_on_curve) {
        const ws_fold_t *fold = ws_job_fold(estimate->job, i);
        is_open |= ws_fold_reason(fold) == WS_INCOMPLETE;
        blocks += (double)ws_fold_prefix(fold)->blocks;
        count++;
    }
    if (!is_open) {
        estimate->work.ended_blocks += blocks;
        estimate->work.ended_points += count;
        return;
    }
    estimate->work.is_searching |= ws_sweep_search_of(ws_job_sweep(estimate->job), first) != NULL;
    trend_t trend = {0};
    double each_us = estimate->usual_block_us;
    for (size_t i = first; i != WS_NO_POSITION; i = points[i].next_on_curve) {
        const ws_fold_t *fold = ws_job_fold(estimate->job, i);
        const double own_us = block_us(estimate, i);
        each_us = own_us > 0 ? own_us : each_us;
        if (ws_fold_reason(fold) != WS_INCOMPLETE)
            follow(&trend, ws_fold_prefix(fold)->tally, false);
        else if (points[i].point->shape.replicas > 0)
            add_coupled_point(estimate, i, each_us);
        else
            add_open_point(estimate, i, &trend, each_us);
    }
}

static void add_curves(estimate_t *estimate) {
    const ws_sweep_t *sweep = ws_job_sweep(estimate->job);
    bool *follows_another = ws_alloc(sweep->point_count, sizeof *follows_another);
    for (size_t i = 0; i < sweep->point_count; i++)
        if (sweep->points[i].next_on_curve != WS_NO_POSITION)
            follows_another[sweep->points[i].next_on_curve] = true;
    for (size_t i = 0; i < sweep->point_count; i++)
        if (!follows_another[i] && ws_job_has_point(estimate->job, i))
            add_curve(estimate, i);
    free(follows_another);
}

ws_time_left_t ws_time_left(const ws_queue_t *queue, const ws_job_t *job) {
    const ws_available_t available = ws_available_workers(queue, job);
    if (available.threads == 0 || !ws_job_is_loaded(job))
        return (ws_time_left_t){0};
    estimate_t estimate = {.queue = queue, .job = job};
    estimate.usual_block_us = usual_block_us(&estimate);
    if (estimate.usual_block_us == 0)
        return (ws_time_left_t){0};
    add_curves(&estimate);

    // Points that no trend tells are taken to be as long as those of the curves that have ended.
    const work_t *work = &estimate.work;
    double likely_us = work->likely_us;
    if (work->ended_points > 0)
        likely_us += fmin(work->untold_block_us * work->ended_blocks / work->ended_points,
                          work->untold_longest_us);
    else if (work->untold_block_us > 0)
        likely_us = 0;
    if (work->is_searching)
        likely_us = 0;

    const double max_workers = (double)ws_job_sweep(job)->max_workers;
    const double used_share =
        max_workers > 0 ? fmin(1, max_workers / (double)available.workers) : 1;
    const double us_per_s = 1e6 * (double)available.threads * used_share;
    return (ws_time_left_t){likely_us / us_per_s, work->longest_us / us_per_s};
}
