#include "common/exact_math.h"
#include "common/memory.h"
#include "sweep/search/curve_rounds.h"

#include <math.h>
#include <stdlib.h>

enum {
    TELLING_ERRORS = 30, // show a rate well enough to choose the next point
    MOST_GROWTH = 4,
    // From one point to the next, a rate should fall by about the first factor, and by no more than
    // the second.
    USUAL_DROP = 5,
    MOST_DROP = 10,
    // The last point takes longest, so its rate should be within this factor of the curve's limit.
    MOST_OVERSHOOT = 4,
    // A curve that falls by less than a third over such a gap has reached a floor.
    FLOOR_GAP = 8 * WS_STEPS_PER_UNIT,
};

// Long frames are all wrong well before the BER stops being of interest.
static const double TOP_BER = 0.05;
// A straight line between two points may miss the curve by this much, in natural logarithms.
static const double MOST_BEND = 0.16;

static double count_of(const ws_member_t *member, size_t cell) {
    return (double)member->counts[cell].count;
}

static double fer_of(const ws_member_t *member) {
    return count_of(member, WS_FRAME_ERRORS) / fmax(count_of(member, WS_FRAMES), 1);
}

// It is NaN in a model that counts no bits.
static double ber_of(const ws_member_t *member) {
    return count_of(member, WS_BITS) > 0
               ? count_of(member, WS_BIT_ERRORS) / count_of(member, WS_BITS)
               : NAN;
}

static bool is_told(const ws_member_t *member) {
    return count_of(member, WS_FRAME_ERRORS) >= TELLING_ERRORS || member->verdict != WS_INCOMPLETE;
}

static bool look_closer(ws_member_t *member) {
    const double errors = count_of(member, WS_FRAME_ERRORS);
    const double growth = errors < 3 ? 2 : TELLING_ERRORS * 1.2 / (errors + 1);
    return ws_member_follow_rule(member, (double)member->blocks * fmin(growth, MOST_GROWTH));
}

// Returns the last member whose rates are near the highest that any has, and says whether those are
// as high as a curve's start should be.
static size_t find_top(const ws_round_t *round, bool *is_high) {
    double most_fer = 0, most_ber = 0;
    for (size_t i = 0; i < round->count; i++) {
        most_fer = fmax(most_fer, fer_of(&round->members[i]));
        most_ber = fmax(most_ber, ber_of(&round->members[i]));
    }
    const double top_fer = round->question->top_fer;
    *is_high = most_fer >= top_fer && (most_ber >= TOP_BER || most_ber == 0);
    const double least_fer = most_fer >= top_fer ? top_fer : top_fer * most_fer;
    const double least_ber = most_ber >= TOP_BER ? TOP_BER : most_ber / 2;
    size_t top = round->count - 1;
    while (top > 0 && (most_fer == 0 || fer_of(&round->members[top]) < least_fer ||
                       ber_of(&round->members[top]) < least_ber))
        top--;
    return top;
}

// Returns the lowest FER that the point after this one should have.
static double lowest_next_fer(const ws_member_t *member) {
    const double fer = fer_of(member);
    const double of_ber = member->rule->stop_below_ber * fer / ber_of(member);
    return fmax(fer / MOST_DROP, fmax(member->rule->stop_below_fer, of_ber) / MOST_OVERSHOOT);
}

// Returns the FER that the next member has if the curve goes on falling as it has up to this one.
static double expected_next_fer(const ws_member_t *member) {
    const double gaps =
        ((double)member[1].step - member->step) / ((double)member->step - member[-1].step);
    return fer_of(member) * ws_exp(gaps * ws_log(fer_of(member) / fer_of(member - 1)));
}

// Blocks that go into a point beyond the curve's end are lost, so this decides as soon as it can.
// Once that point has met its rule, though, another would only add to the cost.
static bool drops_too_far(const ws_member_t *member, bool has_previous) {
    const ws_member_t *next = member + 1;
    const double lowest =
        next->verdict != WS_INCOMPLETE ? fer_of(member) / MOST_DROP : lowest_next_fer(member);
    if (is_told(next))
        return fer_of(next) < lowest || ber_of(next) * MOST_DROP < ber_of(member);
    const double errors = count_of(next, WS_FRAME_ERRORS), frames = count_of(next, WS_FRAMES);
    return (errors + 1 + sqrt(errors) / 2) / frames < lowest ||
           (has_previous && errors / frames < lowest && expected_next_fer(member) < lowest);
}

// Returns the factor by which the rates fall from one member to a later one.
static double drop_between(const ws_member_t *from, const ws_member_t *to) {
    return fmax(fer_of(from) / fer_of(to), ber_of(from) / ber_of(to));
}

static bool has_reached_floor(const ws_round_t *round, size_t top) {
    const ws_member_t *last = &round->members[round->count - 1], *earlier = last;
    while (earlier > round->members && (double)last->step - earlier->step < FLOOR_GAP)
        earlier--;
    return (double)last->step - earlier->step >= FLOOR_GAP && drop_between(earlier, last) < 1.5 &&
           drop_between(&round->members[top], last) > 2;
}

// A point that is only just above the limit may yet end the curve, and spare the next.
static bool may_be_last(const ws_member_t *member) {
    const double doubt = 1 + 2 / sqrt(count_of(member, WS_FRAME_ERRORS));
    return fer_of(member) < doubt * member->rule->stop_below_fer ||
           ber_of(member) < doubt * member->rule->stop_below_ber;
}

// Asks for a point beyond the last, unless the curve has reached a floor.
static bool go_further(ws_round_t *round, size_t top) {
    const ws_member_t *last = &round->members[round->count - 1];
    double stride = ws_doubled_stride(round, true);
    const double drop = top + 1 < round->count ? drop_between(last - 1, last) : 1;
    if (drop > 1)
        stride *= fmin(fmax(ws_log(USUAL_DROP) / ws_log(drop), 0.5), 2) / 2;
    return !has_reached_floor(round, top) && ws_place_beyond(round, last, stride, 1);
}

// Follows the curve down from its top, and ends the span where it is not yet known or has ended.
// Returns whether it has asked for anything.
static bool descend(ws_round_t *round, ws_span_t *span) {
    bool goes_on = false;
    for (span->last = span->first;; span->last++) {
        ws_member_t *member = &round->members[span->last];
        if (!is_told(member))
            return look_closer(member) || goes_on;
        if (fer_of(member) == 0 || ws_stop_rule_ends_curve(member->rule, member->counts))
            return goes_on;
        if (may_be_last(member) && ws_member_follow_rule(member, INFINITY))
            return true;
        if (span->last + 1 == round->count)
            return go_further(round, span->first) || goes_on;
        if (!drops_too_far(member, span->last > span->first) ||
            !ws_curve_split(round, span->last, 1))
            continue;
        goes_on = true;
        if (!is_told(member + 1))
            return true;
    }
}

static bool smooth(ws_round_t *round, const ws_span_t *span) {
    double *logs = ws_alloc(2 * round->count, sizeof *logs);
    for (size_t i = span->first; i <= span->last; i++) {
        const ws_member_t *member = &round->members[i];
        const bool has_rates = count_of(member, WS_FRAME_ERRORS) * 3 >= TELLING_ERRORS;
        logs[i] = has_rates ? ws_log(fer_of(member)) : NAN;
        logs[round->count + i] = has_rates && ber_of(member) > 0 ? ws_log(ber_of(member)) : NAN;
    }
    bool goes_on = false;
    for (size_t i = span->first; i < span->last; i++)
        if (ws_curve_has_wide_gap(round, span, i) ||
            ws_curve_bend(round, span, logs, i) > MOST_BEND ||
            ws_curve_bend(round, span, logs + round->count, i) > MOST_BEND)
            goes_on |= ws_curve_split(round, i, 1);
    free(logs);
    return goes_on;
}

static bool draw_falling(ws_round_t *round, ws_span_t *span) {
    bool is_high = false;
    span->first = find_top(round, &is_high);
    if (!is_high && ws_place_beyond(round, round->members, ws_doubled_stride(round, false), 1))
        return true;
    return descend(round, span) || smooth(round, span);
}

// Only along an SNR is it known which way the rates go. Returns whether it has asked for points.
static bool find_direction(ws_round_t *round, ws_direction_t *direction) {
    const ws_member_t *first = round->members, *last = first + round->count - 1;
    const bool is_open =
        ws_direction_is_open(round, ws_fer_interval(first->counts), ws_fer_interval(last->counts));
    bool goes_on = false;
    for (int is_right = 0; is_open && is_right <= 1; is_right++)
        goes_on |=
            ws_place_beyond(round, is_right ? last : first, ws_doubled_stride(round, is_right), 1);
    if (!goes_on)
        *direction = fer_of(first) < fer_of(last) ? WS_RATES_RISE : WS_RATES_FALL;
    return goes_on;
}

bool ws_error_curve_round(ws_round_t *round, ws_span_t *span, ws_direction_t *direction) {
    if (round->members->blocks == 0)
        return ws_member_follow_rule(round->members, 1);
    if (*direction == WS_DIRECTION_OPEN && find_direction(round, direction))
        return true;
    if (*direction == WS_RATES_FALL)
        return draw_falling(round, span);
    ws_round_mirror(round);
    const bool goes_on = draw_falling(round, span);
    ws_round_mirror(round);
    *span = (ws_span_t){round->count - 1 - span->last, round->count - 1 - span->first};
    return goes_on;
}
