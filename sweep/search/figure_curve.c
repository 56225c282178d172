#include "common/memory.h"
#include "sweep/search/curve_rounds.h"

#include <math.h>
#include <stdlib.h>

enum {
    FIRST_SPREAD_BLOCKS = 4, // give a rough interval from batches or replicas
    // A curve has ended on one side if it is flat over such a gap. A plateau of HARQ is narrower.
    FLAT_GAP = 16 * WS_STEPS_PER_UNIT,
};

// These are shares of the whole range of the figure.
static const double FLAT_SHARE = 0.01, MOST_CHANGE = 1.0 / 8, MOST_BEND = 0.02;

static double value_of(const ws_member_t *member) {
    return member->precise_figure.value;
}

// Returns by how much two members surely differ, or NaN if one has no value.
static double sure_change(const ws_member_t *a, const ws_member_t *b) {
    const ws_interval_t first = a->precise_figure, second = b->precise_figure;
    const double doubt = fmax((first.high - first.low + second.high - second.low) / 2, 0);
    return fabs(first.value - second.value) - doubt;
}

// With correlated frames, a member that has not met its rule may be far off.
static bool is_rough(const ws_member_t *member) {
    return ws_has_correlated_frames(member->point->model) && member->verdict == WS_INCOMPLETE;
}

// The interval of a rough member is so wide that it would hide a curve's ends.
static bool is_flat(const ws_member_t *a, const ws_member_t *b, double range) {
    const double change =
        is_rough(a) || is_rough(b) ? fabs(value_of(a) - value_of(b)) : sure_change(a, b);
    return isnan(value_of(a)) == isnan(value_of(b)) && !(change > FLAT_SHARE * range);
}

// Returns the range of the figure, or 0 if the members may all have the same.
static double range_of(const ws_round_t *round) {
    const ws_member_t *lowest = NULL, *highest = NULL;
    for (const ws_member_t *member = round->members; member < round->members + round->count;
         member++)
        if (!isnan(value_of(member))) {
            lowest = lowest && value_of(lowest) <= value_of(member) ? lowest : member;
            highest = highest && value_of(highest) >= value_of(member) ? highest : member;
        }
    return lowest && highest && sure_change(lowest, highest) > 0
               ? value_of(highest) - value_of(lowest)
               : 0;
}

// A model's throughput rises with the SNR from 0 to its peak, so there is nothing beyond those.
static bool is_at_limit(const ws_member_t *edge, bool is_right) {
    const double peak = ws_throughput_of(edge->point, edge->rule->precise_figures[0]).peak;
    const double distance = is_right ? peak - value_of(edge) : value_of(edge);
    return peak > 0 && distance < FLAT_SHARE / 2 * peak;
}

static bool widen(ws_round_t *round, double range, double blocks) {
    bool goes_on = false;
    for (int is_right = 0; is_right <= 1; is_right++) {
        const ws_member_t *edge = &round->members[is_right ? round->count - 1 : 0];
        const double stride = ws_doubled_stride(round, is_right);
        if (round->lattice->is_snr && is_at_limit(edge, is_right))
            continue;
        if (range == 0 || fabs(stride) < 2 * FLAT_GAP ||
            !is_flat(edge, is_right ? edge - 1 : edge + 1, range))
            goes_on |= ws_place_beyond(round, edge, stride, blocks);
    }
    return goes_on;
}

// Of each flat end, the span keeps the innermost member.
static ws_span_t without_flat_ends(const ws_round_t *round, double range) {
    const ws_member_t *members = round->members;
    ws_span_t span = {0, round->count - 1};
    while (span.first + 1 < span.last && is_flat(members, &members[span.first + 1], range))
        span.first++;
    while (span.first + 1 < span.last &&
           is_flat(&members[round->count - 1], &members[span.last - 1], range))
        span.last--;
    return span;
}

static bool smooth(ws_round_t *round, const ws_span_t *span, double range, double blocks) {
    double *values = ws_alloc(round->count, sizeof *values);
    for (size_t i = 0; i < round->count; i++)
        values[i] = is_rough(&round->members[i]) ? NAN : value_of(&round->members[i]);
    bool goes_on = false;
    for (size_t i = span->first; i < span->last; i++) {
        const double change = sure_change(&round->members[i], &round->members[i + 1]);
        if (ws_curve_has_wide_gap(round, span, i) || change > MOST_CHANGE * range ||
            fmin(ws_curve_bend(round, span, values, i), change) > MOST_BEND * range)
            goes_on |= ws_curve_split(round, i, blocks);
    }
    free(values);
    return goes_on;
}

bool ws_figure_curve_round(ws_round_t *round, ws_span_t *span) {
    ws_member_t *first = round->members;
    const ws_interval_source_t source =
        ws_interval_source(first->point->model, first->rule->precise_figures[0]);
    const bool needs_spread = source == WS_FROM_BATCHES || source == WS_FROM_REPLICAS;
    const double blocks =
        fmax(needs_spread ? FIRST_SPREAD_BLOCKS : 1, (double)first->rule->min_blocks);
    if (first->blocks == 0)
        return ws_member_grow(first, blocks);
    const double range = range_of(round);
    if (widen(round, range, blocks))
        return true;
    *span = without_flat_ends(round, range);
    return range > 0 && smooth(round, span, range, blocks);
}
