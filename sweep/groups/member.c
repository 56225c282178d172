#include "sweep/groups/member.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A throughput below this share of its peak needs only the absolute precision of one at that
// share. Otherwise the points at which nearly nothing arrives would take longest of all.
static const double NEAR_ZERO_SHARE = 0.1;

static bool is_coupled(const ws_member_t *member) {
    return member->point->shape.replicas > 0;
}

static ws_prefix_t prefix_of(const ws_member_t *member) {
    return (ws_prefix_t){.blocks = member->blocks, .tally = (ws_cell_t *)member->counts};
}

uint64_t ws_member_most_blocks(const ws_member_t *member) {
    const ws_prefix_t prefix = prefix_of(member);
    return ws_stop_rule_most_blocks(member->rule, &member->point->shape, &prefix);
}

// If blocks differ in their frames, one value of `frames` gives the variants unequal lengths.
uint64_t ws_member_most_paired_blocks(const ws_member_t *member) {
    const ws_prefix_t prefix = prefix_of(member);
    return ws_has_correlated_frames(member->point->model)
               ? ws_blocks_for_frames(&prefix, &member->point->shape, member->rule->max_frames).most
               : ws_member_most_blocks(member);
}

uint64_t ws_member_blocks_for_min_frames(const ws_member_t *member) {
    const ws_prefix_t prefix = prefix_of(member);
    return ws_blocks_for_frames(&prefix, &member->point->shape, member->rule->min_frames).likely;
}

uint64_t ws_member_least_blocks(const ws_member_t *member, size_t figure) {
    const uint64_t least = is_coupled(member) ? WS_LEAST_SPREAD_REPLICAS
                           : ws_figure_needs_batches(member->point, figure) ? WS_LEAST_SPREAD_BLOCKS
                                                                            : 1;
    return WS_MIN(least, ws_member_most_blocks(member));
}

// Goals are stored lengths, so that a later sweep with other goals passes through the same ones.
static uint64_t goal_near(const ws_member_t *member, double blocks) {
    const uint64_t most = ws_member_most_blocks(member);
    const uint64_t whole = (uint64_t)ceil(fmin(blocks, (double)most));
    const uint64_t spacing = ws_stored_spacing(whole);
    return WS_MIN(WS_DIVIDE_UP(whole, spacing) * spacing, most);
}

static uint64_t least_precise_blocks(const ws_member_t *member) {
    uint64_t least = 0;
    for (size_t i = 0; i < member->rule->precise_count; i++)
        least = WS_MAX(least, ws_member_least_blocks(member, member->rule->precise_figures[i]));
    return least;
}

void ws_member_start(ws_member_t *member) {
    const uint64_t most = ws_member_most_blocks(member), least = least_precise_blocks(member);
    member->target_figure = member->precise_figure = (ws_interval_t){NAN, NAN, NAN};
    member->rule_goal = is_coupled(member)
                            ? (ws_goal_t){.blocks = WS_MAX(member->point->shape.replicas, least)}
                            : (ws_goal_t){most, true, least, most};
}

static bool has_targets(const ws_member_t *member) {
    return member->question && member->question->is_automatic && member->question->target_count > 0;
}

void ws_member_cut(const ws_member_t *member, uint64_t blocks, ws_batches_t *batches) {
    bool needs_batches =
        has_targets(member) && ws_figure_needs_batches(member->point, member->question->figure);
    for (size_t i = 0; i < member->rule->precise_count; i++)
        needs_batches |= ws_figure_needs_batches(member->point, member->rule->precise_figures[i]);
    *batches = (ws_batches_t){.count = 1, .ends = {blocks}};
    if (needs_batches)
        ws_batches_cut(batches, blocks, member->point);
}

// What the precision of the rule's figures calls for.
typedef struct {
    double growth; // how many times its present length the point must grow to
    ws_stop_reason_t reason;
} need_t;

// Returns the half-width that is enough for a throughput near 0, and 0 for any other figure. Only
// thousands of blocks could show that none gets through, so with correlated frames a throughput
// that is surely near 0 needs only the absolute precision of one at the peak.
static double near_zero_half_width(const ws_member_t *member, size_t figure, double high) {
    const double peak = ws_throughput_of(member->point, figure).peak;
    const bool is_lenient =
        ws_has_correlated_frames(member->point->model) && high < NEAR_ZERO_SHARE * peak;
    return member->rule->figure_precision * (is_lenient ? 1 : NEAR_ZERO_SHARE) * peak;
}

// A user's mean may get its first value late, but a built-in figure without one does not apply.
static void add_need(const ws_member_t *member, size_t figure, ws_interval_t interval,
                     need_t *need) {
    if (isnan(interval.value) && !member->point->model->code) {
        need->reason = WS_NO_VALUE;
        return;
    }
    const double allowed = member->rule->figure_precision * fabs(interval.value);
    const double least_allowed = near_zero_half_width(member, figure, interval.high);
    const double half_width = (interval.high - interval.low) / 2;
    const double excess = half_width / fmax(allowed, least_allowed);
    need->growth = fmax(need->growth, isnan(excess) ? INFINITY : excess * excess);
    if (half_width > allowed && need->reason == WS_RULE_MET)
        need->reason = WS_NEAR_ZERO;
}

// The next judgement is half way to the length that the spread so far calls for, since that spread
// is itself uncertain.
static void judge_precision(ws_member_t *member, const ws_interval_t *intervals) {
    need_t need = {0, WS_RULE_MET};
    for (size_t i = 0; i < member->rule->precise_count; i++) {
        const size_t figure = member->rule->precise_figures[i];
        add_need(member, figure, intervals[figure], &need);
    }
    const uint64_t least = least_precise_blocks(member), most = ws_member_most_blocks(member);
    const double blocks = (double)member->blocks;
    const double next = blocks * fmin(fmax((1 + need.growth) / 2, 1.125), 2);
    if (member->blocks >= least && need.growth <= 1)
        member->verdict = need.reason;
    else if (member->blocks >= most)
        member->verdict = is_coupled(member) ? WS_MAX_REPLICAS : WS_MAX_FRAMES;
    else if (member->blocks < least)
        member->rule_goal = (ws_goal_t){.blocks = least};
    else
        member->rule_goal = (ws_goal_t){.blocks = goal_near(member, next),
                                        .likely_blocks = goal_near(member, blocks * need.growth),
                                        .most_blocks = most};
}

static void judge(ws_member_t *member, const ws_interval_t *intervals) {
    const ws_prefix_t prefix = prefix_of(member);
    const ws_stop_reason_t reason =
        ws_stop_rule_judge(member->rule, &member->point->shape, &prefix);
    if (intervals && member->rule->precise_count > 0 &&
        (reason == WS_RULE_MET || reason == WS_REPLICAS_DONE))
        judge_precision(member, intervals);
    else
        member->verdict = reason;
}

void ws_member_read(ws_member_t *member, const ws_batches_t *batches) {
    member->blocks = batches->ends[batches->count - 1];
    memcpy(member->counts, ws_batches_total(batches), sizeof member->counts);
    ws_interval_t *intervals = NULL;
    if (has_targets(member) || member->rule->precise_count > 0) {
        intervals = ws_intervals_new(member->point, batches, true);
        if (has_targets(member))
            member->target_figure = intervals[member->question->figure];
        if (member->rule->precise_count > 0)
            member->precise_figure = intervals[member->rule->precise_figures[0]];
    }
    if (member->verdict == WS_INCOMPLETE)
        judge(member, intervals);
    free(intervals);
}

bool ws_member_grow(ws_member_t *member, double blocks) {
    const uint64_t goal = goal_near(member, blocks);
    if (goal <= member->blocks)
        return false;
    member->goal.blocks = WS_MAX(member->goal.blocks, goal);
    member->goal.stops_at_rule = false;
    return true;
}

bool ws_member_follow_rule(ws_member_t *member, double most_blocks) {
    if (member->verdict != WS_INCOMPLETE)
        return false;
    const uint64_t least = WS_MAX(member->blocks + 1, member->rule->min_blocks);
    const uint64_t most = goal_near(member, fmax(most_blocks, (double)least));
    member->goal = member->rule_goal;
    if (most < member->goal.blocks)
        member->goal = (ws_goal_t){.blocks = most, .stops_at_rule = member->goal.stops_at_rule};
    return true;
}
