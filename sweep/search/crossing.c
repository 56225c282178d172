#include "sweep/search/crossing.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "common/quantiles.h"

#include <math.h>
#include <stdlib.h>

enum {
    PAIR_REACH = 6, // the samples to each side of the crossing from which a pair is chosen
    // If the slope towards a third sample differs from the pair's by this factor, the three do not
    // lie on one bend. If the third is near, counted in the pair's gaps, that gap is too wide.
    MOST_SLOPE_CHANGE = 3,
    NEAR_GAPS = 4,
    // Without a third sample, the shape is taken to be as uncertain as so many times the difference
    // between the two scales of an error rate. A coded BER is steeper than either.
    SCALE_DIFFERENCES = 3,
};

typedef struct {
    const ws_samples_t *curve;
    double target;
    bool rises;
    bool is_logarithmic; // the scale of an error rate, in place of that of ws_straightened
} problem_t;

// A sample's distance from the target on the straight scale, which is positive before the crossing.
typedef struct {
    double x, distance;
    double above, below; // how far its interval reaches to larger and to smaller distances
} mark_t;

double ws_straightened(const ws_samples_t *curve, double y) {
    if (!curve->is_rate || isnan(y))
        return y;
    return y <= 0 ? -INFINITY : y >= 1 ? INFINITY : ws_normal_quantile(y);
}

bool ws_is_on_scale(const ws_samples_t *curve, size_t index) {
    const double y = curve->samples[index].y.value;
    return !curve->is_rate || (y > 0 && y < 1);
}

static bool is_before(const problem_t *problem, double y) {
    return problem->rises ? y <= problem->target : y > problem->target;
}

static bool is_sure(const problem_t *problem, size_t index) {
    const ws_interval_t y = problem->curve->samples[index].y;
    return !isnan(y.low + y.high) && is_before(problem, y.low) == is_before(problem, y.high);
}

static bool lies_before(const problem_t *problem, size_t index) {
    return is_before(problem, problem->curve->samples[index].y.value);
}

static bool counts(const problem_t *problem, size_t index) {
    return ws_is_on_scale(problem->curve, index) || is_sure(problem, index);
}

static double scaled(const problem_t *problem, double y) {
    return problem->is_logarithmic ? ws_log(y) : ws_straightened(problem->curve, y);
}

static mark_t mark_of(const problem_t *problem, size_t index) {
    const ws_sample_t *sample = &problem->curve->samples[index];
    const double value = scaled(problem, sample->y.value),
                 target = scaled(problem, problem->target);
    const double up = scaled(problem, sample->y.high) - value;
    const double down = value - scaled(problem, sample->y.low);
    return problem->rises ? (mark_t){sample->x, target - value, down, up}
                          : (mark_t){sample->x, value - target, up, down};
}

// Returns how far beyond `near`, in gaps, the edge of the pair's confidence band meets the target.
// The two samples share their noise, so their errors are taken to add up in full.
static double edge_in_gaps(double near, double near_error, double far, double far_error) {
    if (far + far_error <= 0)
        return (near + near_error) / (near + near_error - far - far_error);
    const double sure_drop = near - far - near_error - far_error;
    return sure_drop > 0 ? (near - near_error) / sure_drop : INFINITY;
}

static double root_of_parabola(const mark_t *a, const mark_t *b, const mark_t *c) {
    const double slope = (b->distance - a->distance) / (b->x - a->x);
    const double bend = ((c->distance - a->distance) / (c->x - a->x) - slope) / (c->x - b->x);
    double before = a->x, after = b->x;
    for (int halving = 0; halving < 48; halving++) {
        const double x = (before + after) / 2;
        *(a->distance + (x - a->x) * (slope + bend * (x - b->x)) > 0 ? &before : &after) = x;
    }
    return after;
}

// Two samples on either side of the target, and the straight line between them.
typedef struct {
    size_t before, after;
    mark_t a, b;
    double gap, slope, slope_error; // the slope is positive
    double x, error;                // the error is that which the samples bring
} pair_t;

typedef enum { BEND_UNKNOWN, BEND_KNOWN, BEND_TOO_SHARP } bend_state_t;

// Finds how far the parabola through the next sample on one side moves the crossing. It passes over
// samples that are so near or so uncertain that they would add more noise than knowledge.
static bend_state_t find_bend(const problem_t *problem, const pair_t *pair, bool is_after,
                              double *shift) {
    const mark_t *end = is_after ? &pair->b : &pair->a;
    const size_t step = is_after ? 1 : SIZE_MAX;
    for (size_t i = (is_after ? pair->after : pair->before) + step; i < problem->curve->count;
         i += step) {
        const double reach = fabs(problem->curve->samples[i].x - end->x);
        if (reach < pair->gap / 3 || !ws_is_on_scale(problem->curve, i))
            continue;
        const mark_t third = mark_of(problem, i);
        const double slope = (end->distance - third.distance) / (third.x - end->x);
        const double spread = (third.above + third.below) / 2;
        const double slope_error = (spread + (end->above + end->below) / 2) / reach;
        if ((slope + slope_error) * MOST_SLOPE_CHANGE < pair->slope - pair->slope_error ||
            slope - slope_error > (pair->slope + pair->slope_error) * MOST_SLOPE_CHANGE)
            return reach > NEAR_GAPS * pair->gap * (1 + 1e-9) ? BEND_UNKNOWN : BEND_TOO_SHARP;
        *shift = root_of_parabola(&pair->a, &pair->b, &third) - pair->x;
        const double weight =
            (pair->x - pair->a.x) * (pair->b.x - pair->x) / (reach * (reach + pair->gap));
        if (!(weight * spread / pair->slope > fmax(pair->error / 2, fabs(*shift))))
            return BEND_KNOWN;
    }
    return BEND_UNKNOWN;
}

// Returns where a straight line through the logarithms of two error rates meets the target.
static double logarithmic_x(const problem_t *problem, size_t before, size_t after) {
    const ws_sample_t *a = &problem->curve->samples[before], *b = &problem->curve->samples[after];
    return a->x +
           (b->x - a->x) * ws_log(a->y.value / problem->target) / ws_log(a->y.value / b->y.value);
}

// Moves the crossing by the curve's bend, and returns the error that is left. That is infinite if
// the crossing may be anywhere between the two samples.
static double apply_bend(const problem_t *problem, const pair_t *pair, double *x, bool *has_third) {
    double shifts[2] = {0};
    const bend_state_t states[2] = {find_bend(problem, pair, false, &shifts[0]),
                                    find_bend(problem, pair, true, &shifts[1])};
    *has_third = states[0] == BEND_KNOWN || states[1] == BEND_KNOWN;
    if (states[0] == BEND_TOO_SHARP || states[1] == BEND_TOO_SHARP)
        return INFINITY;
    if (states[0] == BEND_KNOWN && states[1] == BEND_KNOWN) {
        const double shift = (shifts[0] + shifts[1]) / 2;
        *x += shift;
        return fabs(shifts[0] - shifts[1]) / 2 + fabs(shift) / 4;
    }
    // One side cannot show that a curve turns from bending up to bending down. An error rate hardly
    // does on its scale, but a throughput does in the middle of its rise.
    if (!problem->curve->is_rate)
        return INFINITY;
    if (!*has_third)
        return SCALE_DIFFERENCES * fabs(logarithmic_x(problem, pair->before, pair->after) - *x);
    const double shift = shifts[states[1] == BEND_KNOWN];
    *x += shift;
    return fabs(shift);
}

static double in_quadrature(double a, double b) {
    return sqrt(a * a + b * b);
}

static void interpolate_on_scale(const problem_t *problem, ws_crossing_t *crossing) {
    pair_t pair = {.before = crossing->before,
                   .after = crossing->after,
                   .a = mark_of(problem, crossing->before),
                   .b = mark_of(problem, crossing->after)};
    const mark_t *a = &pair.a, *b = &pair.b;
    pair.gap = b->x - a->x;
    pair.slope = (a->distance - b->distance) / pair.gap;
    pair.slope_error = (a->above + a->below + b->above + b->below) / 2 / pair.gap;
    pair.x = a->x + a->distance / pair.slope;
    const double share = (pair.x - a->x) / pair.gap;
    crossing->before_error = (1 - share) * (a->above + a->below) / 2 / pair.slope;
    crossing->after_error = share * (b->above + b->below) / 2 / pair.slope;
    pair.error = crossing->before_error + crossing->after_error;
    const double up =
        a->x + pair.gap * edge_in_gaps(a->distance, a->above, b->distance, b->above) - pair.x;
    const double down =
        pair.x - b->x + pair.gap * edge_in_gaps(-b->distance, b->below, -a->distance, a->below);
    double x = pair.x;
    const double shape = apply_bend(problem, &pair, &x, &crossing->has_third);
    const double shape_down = fmin(shape, x - a->x), shape_up = fmin(shape, b->x - x);
    crossing->shape_error = fmax(shape_down, shape_up);
    crossing->x =
        (ws_interval_t){x, x - in_quadrature(down, shape_down), x + in_quadrature(up, shape_up)};
}

// A waterfall is straightest in normal quantiles, but under fading the logarithm of the rate is.
static void interpolate(const problem_t *problem, ws_crossing_t *crossing) {
    ws_crossing_t other = *crossing;
    interpolate_on_scale(problem, crossing);
    if (!problem->curve->is_rate)
        return;
    problem_t logarithmic = *problem;
    logarithmic.is_logarithmic = true;
    interpolate_on_scale(&logarithmic, &other);
    if (other.has_third && 2 * other.shape_error < crossing->shape_error)
        *crossing = other;
}

static double width_of(const ws_crossing_t *crossing) {
    return isnan(crossing->x.high - crossing->x.low) ? INFINITY
                                                     : crossing->x.high - crossing->x.low;
}

// Returns whether the line between two samples passes through the intervals of all between them.
static bool fits_samples_between(const problem_t *problem, size_t before, size_t after) {
    const mark_t a = mark_of(problem, before), b = mark_of(problem, after);
    for (size_t i = before + 1; i < after; i++) {
        if (!ws_is_on_scale(problem->curve, i))
            continue;
        const mark_t mark = mark_of(problem, i);
        const double line = a.distance + (b.distance - a.distance) * (mark.x - a.x) / (b.x - a.x);
        if (line > mark.distance + mark.above || line < mark.distance - mark.below)
            return false;
    }
    return true;
}

// The nearest two samples may have few frames, or lie too close together to show a slope. So of the
// pairs from `first` to `last`, this takes the one that gives the narrowest interval.
static void choose_pair(const problem_t *problem, ws_crossing_t *best, size_t first, size_t last) {
    const size_t from = WS_MAX(best->before - WS_MIN(best->before, (size_t)PAIR_REACH), first);
    const size_t to = WS_MIN(best->after + PAIR_REACH, last);
    for (size_t before = from; before < to; before++)
        for (size_t after = before + 1; after <= to; after++) {
            if (!lies_before(problem, before) || lies_before(problem, after) ||
                !ws_is_on_scale(problem->curve, before) || !ws_is_on_scale(problem->curve, after) ||
                !fits_samples_between(problem, before, after))
                continue;
            ws_crossing_t other = *best;
            other.before = before, other.after = after;
            interpolate(problem, &other);
            if (isnan(best->x.value) || width_of(&other) < width_of(best))
                *best = other;
        }
}

static void find_direction(const ws_samples_t *curve, ws_crossing_t *crossing) {
    const ws_interval_t first = curve->samples[0].y, last = curve->samples[curve->count - 1].y;
    crossing->has_direction = curve->is_rate || first.high < last.low || first.low > last.high;
    crossing->rises = curve->is_rate ? first.high < last.low : first.value < last.value;
}

// Finds the last sample in a range that lies before the crossing, and the next that counts.
static void find_neighbours(const problem_t *problem, ws_crossing_t *crossing, size_t first,
                            size_t last) {
    for (size_t i = first; i <= last; i++)
        if (counts(problem, i) && lies_before(problem, i)) {
            crossing->before = i;
            crossing->after = WS_NO_SAMPLE;
        } else if (counts(problem, i) && crossing->after == WS_NO_SAMPLE) {
            crossing->after = i;
        }
}

static void find_value(const problem_t *problem, ws_crossing_t *crossing, size_t first,
                       size_t last) {
    const ws_sample_t *a = &problem->curve->samples[crossing->before],
                      *b = &problem->curve->samples[crossing->after];
    if (ws_is_on_scale(problem->curve, crossing->before) &&
        ws_is_on_scale(problem->curve, crossing->after)) {
        interpolate(problem, crossing);
    } else if (a->y.value > 0 && b->y.value > 0) { // one of the rates is 1
        crossing->x.value = logarithmic_x(problem, crossing->before, crossing->after);
        crossing->shape_error = fmax(crossing->x.value - a->x, b->x - crossing->x.value);
    }
    choose_pair(problem, crossing, first, last);
}

static ws_crossing_t find_crossing(const ws_samples_t *curve, double target) {
    ws_crossing_t crossing = {
        .x = {NAN, NAN, NAN}, .error = NAN, .before = WS_NO_SAMPLE, .after = WS_NO_SAMPLE};
    if (curve->count == 0)
        return crossing;
    find_direction(curve, &crossing);
    const problem_t problem = {curve, target, crossing.rises, false};
    // The crossing lies between the last sample that is surely before it and the next sure one.
    size_t first = 0, last = curve->count - 1;
    double low = NAN, high = NAN;
    for (size_t i = 0; i < curve->count; i++)
        if (is_sure(&problem, i) && lies_before(&problem, i)) {
            first = i, last = curve->count - 1;
            low = curve->samples[i].x, high = NAN;
        } else if (is_sure(&problem, i) && isnan(high)) {
            last = i;
            high = curve->samples[i].x;
        }
    find_neighbours(&problem, &crossing, first, last);
    if (crossing.before != WS_NO_SAMPLE && crossing.after != WS_NO_SAMPLE)
        find_value(&problem, &crossing, first, last);
    if (!isnan(crossing.x.value))
        crossing.x.value = fmin(fmax(crossing.x.value, low), high);
    crossing.x.low = isnan(low) ? NAN : fmin(fmax(crossing.x.low, low), crossing.x.value);
    crossing.x.high = isnan(high) ? NAN : fmax(fmin(crossing.x.high, high), crossing.x.value);
    const ws_interval_t x = crossing.x;
    if (!isnan(x.value + x.low + x.high))
        crossing.error = fmax(x.value - x.low, x.high - x.value);
    return crossing;
}

double ws_along_axis(const ws_samples_t *curve, double x) {
    return curve->is_log_x ? 10 / M_LN10 * ws_log(x) : x;
}

// The place of a sample gives its very x again.
static double x_at(const ws_samples_t *curve, const ws_sample_t *along, double place_db) {
    for (size_t i = 0; i < curve->count; i++)
        if (along[i].x == place_db)
            return curve->samples[i].x;
    return isnan(place_db) ? NAN : ws_exp(place_db * M_LN10 / 10);
}

ws_crossing_t ws_crossing_of(const ws_samples_t *curve, double target) {
    if (!curve->is_log_x)
        return find_crossing(curve, target);
    ws_sample_t *along = ws_alloc(curve->count, sizeof *along);
    for (size_t i = 0; i < curve->count; i++)
        along[i] = (ws_sample_t){ws_along_axis(curve, curve->samples[i].x), curve->samples[i].y};
    ws_crossing_t crossing =
        find_crossing(&(ws_samples_t){along, curve->count, curve->is_rate, false}, target);
    crossing.x =
        (ws_interval_t){x_at(curve, along, crossing.x.value), x_at(curve, along, crossing.x.low),
                        x_at(curve, along, crossing.x.high)};
    free(along);
    return crossing;
}
