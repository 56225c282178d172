#include "sweep/search/threshold_round.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "sweep/search/crossing.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <stdlib.h>

enum {
    // A point grows at most this many times in one round, since the crossing may yet move away.
    MOST_GROWTH = 4,
    FIRST_SPREAD_BLOCKS = 4, // give a rough interval from batches or replicas
    WASTEFUL_FACTOR = 6,
    LEAST_STRIDE = WS_STEPS_PER_UNIT / 4,
};

// A gap is split while the error of its unknown shape is above this share of the statistical one.
// Beyond that, the interval would be noticeably wider than 95 % calls for.
static const double MOST_SHAPE_SHARE = 0.4;
// A rate is rough while the ends of its interval are this factor apart, which is up to 17 errors.
static const double ROUGH_FACTOR = 2.5;
// One early error can put a rate "surely" above a low target. So a rate is doubted while the ends
// of its interval are the first factor apart, unless it is beyond the target by the second.
static const double FEW_ERRORS_FACTOR = 4, CLEAR_FACTOR = 10;
// An interval this much wider than the errors of its two samples is limited by their unsure slope.
static const double SLOPE_LIMITED = 1.4;

typedef struct {
    ws_round_t *round;
    double target;
    ws_samples_t curve;    // of the members that have a value, with x in steps
    ws_member_t **members; // of each sample
    ws_crossing_t crossing;
    double tolerance; // in steps
    bool is_within_tolerance;
} task_t;

static double first_blocks(const task_t *task) {
    const ws_member_t *any = task->round->members;
    const ws_interval_source_t source =
        ws_interval_source(any->point->model, task->round->question->figure);
    return source == WS_FROM_BATCHES || source == WS_FROM_REPLICAS ? FIRST_SPREAD_BLOCKS : 1;
}

static bool grow(const task_t *task, size_t sample, double factor) {
    return ws_member_grow(task->members[sample], (double)task->members[sample]->blocks * factor);
}

static double x_of(const task_t *task, size_t sample) {
    return task->curve.samples[sample].x;
}

static bool is_sure(const task_t *task, size_t sample) {
    const ws_interval_t y = task->curve.samples[sample].y;
    return y.low > task->target || y.high <= task->target;
}

// An error rate from a few errors, or from a few frames without, may be far off.
static bool is_rough(const task_t *task, size_t sample) {
    const ws_interval_t y = task->curve.samples[sample].y;
    return task->curve.is_rate && !is_sure(task, sample) &&
           (y.high > ROUGH_FACTOR * y.low || 1 - y.low > ROUGH_FACTOR * (1 - y.high));
}

// Returns where the line through two samples meets a level, or NaN unless their figures surely
// differ. A rate of 0 or 1 stands at the other end of its interval.
static double line_to(const task_t *task, double level, size_t first, size_t second) {
    double distances[2];
    const ws_interval_t a = task->curve.samples[first].y, b = task->curve.samples[second].y;
    for (size_t i = 0; i < 2; i++) {
        const ws_interval_t y = i == 0 ? a : b;
        const bool is_on_scale = ws_is_on_scale(&task->curve, i == 0 ? first : second);
        const double value = is_on_scale ? y.value : y.value > 0 ? 1 - (1 - y.low) / 8 : y.high / 8;
        distances[i] = ws_straightened(&task->curve, value) - ws_straightened(&task->curve, level);
    }
    if (!(a.low > b.high || a.high < b.low))
        return NAN;
    return x_of(task, first) +
           (x_of(task, second) - x_of(task, first)) * distances[0] / (distances[0] - distances[1]);
}

// Returns where the curve meets a level if it goes on beyond a sample as it has up to there.
static double extrapolate(const task_t *task, double level, size_t edge, bool is_right) {
    const size_t step = is_right ? SIZE_MAX : 1;
    for (size_t inner = edge + step;
         inner < task->curve.count && ws_is_on_scale(&task->curve, edge) &&
         ws_is_on_scale(&task->curve, inner);
         inner += step) {
        const double x = line_to(task, level, inner, edge);
        if (!isnan(x))
            return (x > x_of(task, edge)) == is_right ? x : x_of(task, edge);
    }
    return NAN;
}

// Aims a little beyond the crossing, so that the new point most likely encloses it.
static double stride_beyond(const task_t *task, size_t edge, bool is_right) {
    const double doubled = fabs(ws_doubled_stride(task->round, is_right));
    const double distance =
        fabs(extrapolate(task, task->target, edge, is_right) - x_of(task, edge));
    const ws_interval_t y = task->curve.samples[edge].y;
    const size_t inner = is_right ? edge - 1 : edge + 1;
    const bool starts_waterfall =
        task->curve.is_rate && ws_is_on_scale(&task->curve, edge) && y.value < 0.99 &&
        (inner >= task->curve.count || !ws_is_on_scale(&task->curve, inner));
    const double stride = !isnan(distance)   ? fmin(1.25 * distance, 2 * doubled)
                          : starts_waterfall ? fmin(doubled, task->round->first_stride) / 2
                                             : doubled;
    return (is_right ? 1 : -1) * fmax(stride, LEAST_STRIDE);
}

// Looks further out on one side. Where the axis ends, it makes sure of the last point.
static bool widen(const task_t *task, bool is_right) {
    const size_t edge = is_right ? task->curve.count - 1 : 0;
    if (is_rough(task, edge) && task->curve.samples[edge].y.value > 0 &&
        grow(task, edge, MOST_GROWTH))
        return true;
    return ws_place_beyond(task->round, task->members[edge], stride_beyond(task, edge, is_right),
                           first_blocks(task)) ||
           (!is_sure(task, edge) && grow(task, edge, MOST_GROWTH));
}

// While the curve is flat, the target may lie on either side.
static bool widen_both_ways(const task_t *task) {
    ws_round_t *round = task->round;
    bool goes_on = false;
    for (int is_right = 0; is_right <= 1; is_right++)
        goes_on |= task->curve.count > 0
                       ? widen(task, is_right)
                       : ws_place_beyond(round, &round->members[is_right ? round->count - 1 : 0],
                                         ws_doubled_stride(round, is_right), first_blocks(task));
    return goes_on;
}

// Returns the sample between two others that lies nearest to `x`, if it is near.
static size_t sample_near(const task_t *task, size_t left, size_t right, double x) {
    size_t nearest = WS_NO_SAMPLE;
    double least = (x_of(task, right) - x_of(task, left)) / 4;
    for (size_t i = left + 1; i < right; i++)
        if (fabs(x_of(task, i) - x) <= least) {
            nearest = i;
            least = fabs(x_of(task, i) - x);
        }
    return nearest;
}

// A point that lies in the gap already, and has too few blocks to count, serves for a new one. A
// new one keeps away from the ends, beside which it would tell little.
static bool split(const task_t *task, size_t left, size_t right, double wanted, double blocks) {
    const double gap = x_of(task, right) - x_of(task, left);
    wanted = fmin(fmax(wanted, x_of(task, left) + gap / 4), x_of(task, right) - gap / 4);
    const size_t between = sample_near(task, left, right, wanted);
    if (between == WS_NO_SAMPLE)
        return gap > task->tolerance / 4 &&
               ws_place_between(task->round, task->members[left], task->members[right], wanted,
                                gap / 10, fmax(blocks, first_blocks(task)));
    const size_t ends[] = {left, right};
    for (size_t i = 0; i < 2; i++)
        if (!is_sure(task, ends[i]))
            ws_member_grow(task->members[ends[i]], (double)task->members[between]->blocks);
    return grow(task, between, 2);
}

// Returns where a point should go that is to lie just beyond the target, seen from a sample. If
// that sample may itself be at the target, the point must differ from it enough to show the slope.
static double aim_beyond(const task_t *task, size_t sample, bool is_right) {
    const double odds = task->target / (1 - task->target), factor = is_sure(task, sample) ? 1.3 : 3;
    const double beyond = is_right ? odds / factor : odds * factor;
    return extrapolate(task, beyond / (1 + beyond), sample, is_right);
}

// The sample after `before` has no errors, but too few frames to show that it is below the target.
// It gets more only once it seems to be near the crossing.
static bool approach_low_target(const task_t *task, size_t before) {
    if (is_rough(task, before) && grow(task, before, MOST_GROWTH))
        return true;
    const double from = x_of(task, before), gap = x_of(task, before + 1) - from;
    const double expected = aim_beyond(task, before, true);
    const bool is_too_far = isnan(expected)
                                ? gap > LEAST_STRIDE
                                : expected < from + gap / 2 && gap > 4 * task->tolerance;
    const double wanted = isnan(expected) ? from + gap / 2 : expected;
    return (is_too_far && split(task, before, before + 1, wanted, 1)) ||
           grow(task, before + 1, 2 * MOST_GROWTH);
}

// A rate of 0 whose bound is just below the target may be one of the few that mislead.
static bool is_barely_sure(const task_t *task, size_t sample) {
    const ws_interval_t y = task->curve.samples[sample].y;
    return y.value == 0 ? 2 * y.high > task->target : 2 * (1 - y.low) > 1 - task->target;
}

// One of the two samples around the crossing has a rate of 0 or 1.
static bool narrow(const task_t *task) {
    const size_t before = task->crossing.before, after = task->crossing.after;
    if (before + 1 < after)
        return task->curve.samples[before + 1].y.value == 0 ? approach_low_target(task, before)
                                                            : grow(task, after - 1, MOST_GROWTH);
    const bool is_from_left = ws_is_on_scale(&task->curve, before);
    const size_t known = is_from_left ? before : after;
    const size_t bound = is_from_left ? after : before;
    if ((is_rough(task, known) && grow(task, known, MOST_GROWTH)) ||
        (ws_is_on_scale(&task->curve, known) && is_barely_sure(task, bound) &&
         task->members[bound]->blocks < task->members[known]->blocks &&
         grow(task, bound, MOST_GROWTH)))
        return true;
    double wanted = aim_beyond(task, known, is_from_left);
    if (!(wanted >= x_of(task, before) && wanted <= x_of(task, after)))
        wanted = line_to(task, task->target, before, after);
    if (isnan(wanted) || !ws_is_on_scale(&task->curve, known))
        wanted = (x_of(task, before) + x_of(task, after)) / 2;
    return split(task, before, after, wanted, 1) ||
           (!is_sure(task, known) && grow(task, known, MOST_GROWTH));
}

static double sample_error(const ws_crossing_t *crossing) {
    return crossing->before_error + crossing->after_error;
}

// Far from the target, an error rate takes many more frames to measure than near it.
static bool is_wasteful(const task_t *task, size_t sample, double error) {
    const double y = task->curve.samples[sample].y.value;
    return task->curve.is_rate && error > sample_error(&task->crossing) / 3 &&
           y * (1 - y) * WASTEFUL_FACTOR < task->target * (1 - task->target);
}

// Before a pair gets more blocks, it must be a good one. But a gap that is not much wider than the
// samples' errors shows noise, rather than a shape.
static bool improve_pair(const task_t *task) {
    const ws_crossing_t *crossing = &task->crossing;
    const double error = sample_error(crossing);
    const uint64_t blocks =
        WS_MIN(task->members[crossing->before]->blocks, task->members[crossing->after]->blocks);
    const bool is_poor =
        crossing->shape_error > MOST_SHAPE_SHARE * fmax(fmin(error, task->tolerance), error / 2) ||
        (!task->is_within_tolerance &&
         (!crossing->has_third || is_wasteful(task, crossing->before, crossing->before_error) ||
          is_wasteful(task, crossing->after, crossing->after_error)));
    return is_poor && x_of(task, crossing->after) - x_of(task, crossing->before) > 6 * error &&
           split(task, crossing->before, crossing->after, crossing->x.value, (double)blocks);
}

static bool is_slope_limited(const ws_crossing_t *crossing, bool is_right) {
    const double reach = fabs((is_right ? crossing->x.high : crossing->x.low) - crossing->x.value);
    return !(reach < SLOPE_LIMITED * (sample_error(crossing) + crossing->shape_error));
}

// On one side the interval reaches far beyond the pair, since the pair is too narrow to show the
// slope. A point further out shows it with fewer blocks.
static bool support(const task_t *task, bool is_right) {
    const ws_crossing_t *crossing = &task->crossing;
    const size_t end = is_right ? crossing->after : crossing->before;
    const size_t outer = is_right ? end + 1 : end - 1;
    if (!is_slope_limited(crossing, is_right) || is_sure(task, end))
        return false;
    const bool is_open = isnan(is_right ? crossing->x.high : crossing->x.low);
    if (outer >= task->curve.count)
        return is_open && widen(task, is_right);
    const bool is_narrow =
        x_of(task, crossing->after) - x_of(task, crossing->before) <= 3 * task->tolerance;
    const double distance = x_of(task, outer) - crossing->x.value;
    if (is_narrow && !is_open && fabs(distance) > 8 * task->tolerance)
        return split(task, WS_MIN(end, outer), WS_MAX(end, outer), crossing->x.value + distance / 3,
                     1);
    return (is_open || (is_narrow && task->members[outer]->blocks < task->members[end]->blocks)) &&
           grow(task, outer, is_open ? MOST_GROWTH : 2);
}

// An error falls with the root of the blocks. Two errors that add up reach a given sum with the
// fewest blocks if each sample's blocks go with the power 2/3 of its error per root of a block.
static bool add_blocks(const task_t *task) {
    const ws_crossing_t *crossing = &task->crossing;
    const size_t samples[2] = {crossing->before, crossing->after};
    const double errors[2] = {crossing->before_error, crossing->after_error};
    const double shape = fmin(crossing->shape_error, task->tolerance / 2);
    const double allowed = sqrt(task->tolerance * task->tolerance - shape * shape);
    double blocks[2], weights[2];
    for (size_t i = 0; i < 2; i++) {
        blocks[i] = (double)task->members[samples[i]]->blocks;
        const double error = fmax(errors[i], (errors[0] + errors[1]) / 20);
        weights[i] = ws_exp(ws_log(error * error * blocks[i]) / 3);
    }
    const double excess = (weights[0] + weights[1]) / allowed;
    bool grows = false;
    for (size_t i = 0; i < 2; i++) {
        const double needed = weights[i] * excess * excess;
        ws_member_t *member = task->members[samples[i]];
        if (!(needed <= blocks[i]) &&
            ws_member_grow(member, fmin(fmax(needed, blocks[i] * 1.1), blocks[i] * MOST_GROWTH)))
            grows = true;
    }
    // What is left then comes from the slope, which the sample with fewer blocks leaves unsure.
    const size_t lighter = blocks[1] < blocks[0];
    return grows || grow(task, samples[lighter], 1.5) || grow(task, samples[!lighter], 1.25);
}

static bool make_reliable(const task_t *task, size_t sample) {
    ws_member_t *member = task->members[sample];
    const uint64_t of_rule = ws_member_blocks_for_min_frames(member);
    const uint64_t least = ws_member_least_blocks(member, task->round->question->figure);
    return ws_member_grow(member, (double)WS_MAX(least, of_rule));
}

static bool refine(const task_t *task) {
    const ws_crossing_t *crossing = &task->crossing;
    const size_t ends[] = {crossing->before, crossing->after};
    bool goes_on = false;
    for (size_t i = 0; i < 2 && !task->is_within_tolerance; i++)
        goes_on |= is_rough(task, ends[i]) && grow(task, ends[i], 2);
    if (goes_on || improve_pair(task))
        return true;
    for (size_t i = 0; i < 2; i++)
        goes_on |= make_reliable(task, ends[i]);
    if (goes_on || task->is_within_tolerance)
        return goes_on;
    for (size_t i = 0; i < 2; i++)
        goes_on |= support(task, i == 1);
    // More blocks cannot help where the lattice is too coarse for the tolerance.
    return goes_on || (!(6 * sample_error(crossing) < crossing->shape_error &&
                         crossing->shape_error > task->tolerance) &&
                       add_blocks(task));
}

static bool is_doubted(double low, double high, double target) {
    return low > target && low < CLEAR_FACTOR * target && high > FEW_ERRORS_FACTOR * low;
}

static bool confirm(const task_t *task, size_t sample) {
    if (sample == WS_NO_SAMPLE || !task->curve.is_rate)
        return false;
    const ws_interval_t y = task->curve.samples[sample].y;
    return (is_doubted(y.low, y.high, task->target) ||
            is_doubted(1 - y.high, 1 - y.low, 1 - task->target)) &&
           grow(task, sample, MOST_GROWTH);
}

static bool plan(const task_t *task) {
    const ws_crossing_t *crossing = &task->crossing;
    const size_t before = crossing->before, after = crossing->after;
    if (confirm(task, before) || confirm(task, after))
        return true;
    if (before != WS_NO_SAMPLE && after != WS_NO_SAMPLE)
        return ws_is_on_scale(&task->curve, before) && ws_is_on_scale(&task->curve, after)
                   ? refine(task)
                   : narrow(task);
    const ws_sample_t *samples = task->curve.samples;
    if (!crossing->has_direction)
        return widen_both_ways(task);
    if (ws_direction_is_open(task->round, samples[0].y, samples[task->curve.count - 1].y) &&
        widen_both_ways(task))
        return true;
    if (before == WS_NO_SAMPLE)
        return widen(task, false);
    return before + 1 < task->curve.count ? approach_low_target(task, before) : widen(task, true);
}

static void list_samples(task_t *task, ws_sample_t *samples) {
    const ws_round_t *round = task->round;
    task->curve.count = 0;
    for (ws_member_t *member = round->members; member < round->members + round->count; member++)
        if (isfinite(member->target_figure.value)) {
            task->members[task->curve.count] = member;
            samples[task->curve.count++] = (ws_sample_t){member->step, member->target_figure};
        }
}

// The crossing is found from the very numbers that the table of thresholds will have, and is then
// turned into steps.
static void find_crossing(task_t *task, ws_sample_t *samples) {
    const ws_lattice_t *lattice = task->round->lattice;
    ws_crossing_t *crossing = &task->crossing;
    list_samples(task, samples);
    for (size_t i = 0; i < task->curve.count; i++)
        samples[i].x = ws_lattice_value(lattice, task->members[i]->step);
    *crossing = ws_crossing_of(&task->curve, task->target);
    list_samples(task, samples);
    task->tolerance = task->round->question->tolerance;
    task->is_within_tolerance = crossing->error <= task->tolerance;
    const ws_interval_t x = crossing->x;
    crossing->x =
        (ws_interval_t){ws_lattice_step_of(lattice, x.value), ws_lattice_step_of(lattice, x.low),
                        ws_lattice_step_of(lattice, x.high)};
    double *const distances[] = {&task->tolerance, &crossing->before_error, &crossing->after_error,
                                 &crossing->shape_error};
    for (size_t i = 0; i < WS_COUNT_OF(distances); i++)
        *distances[i] = ws_lattice_steps_in(lattice, *distances[i]);
}

static size_t mirrored_index(const task_t *task, size_t sample) {
    return sample == WS_NO_SAMPLE ? sample : task->curve.count - 1 - sample;
}

// The plans for an error rate take it to fall.
static bool plan_mirrored(task_t *task, ws_sample_t *samples) {
    const ws_crossing_t rising = task->crossing;
    ws_crossing_t *falling = &task->crossing;
    ws_round_mirror(task->round);
    list_samples(task, samples);
    falling->x = (ws_interval_t){-rising.x.value, -rising.x.high, -rising.x.low};
    falling->rises = false;
    falling->before = mirrored_index(task, rising.after);
    falling->after = mirrored_index(task, rising.before);
    falling->before_error = rising.after_error;
    falling->after_error = rising.before_error;
    const bool goes_on = plan(task);
    ws_round_mirror(task->round);
    return goes_on;
}

bool ws_threshold_round(ws_round_t *round, double target) {
    const ws_model_t *model = round->members->point->model;
    const bool is_rate = ws_is_error_rate(ws_estimate_name(model, round->question->figure).text);
    ws_sample_t *samples = ws_alloc(round->count, sizeof *samples);
    task_t task = {.round = round,
                   .target = target,
                   .curve = {samples, 0, is_rate, round->lattice->is_logarithmic},
                   .members = ws_alloc(round->count, sizeof(ws_member_t *))};
    bool goes_on = false;
    for (ws_member_t *member = round->members; member < round->members + round->count; member++)
        goes_on |= ws_member_grow(member, first_blocks(&task));
    find_crossing(&task, samples);
    goes_on =
        goes_on || (is_rate && task.crossing.rises ? plan_mirrored(&task, samples) : plan(&task));
    free(task.members);
    free(samples);
    return goes_on;
}
