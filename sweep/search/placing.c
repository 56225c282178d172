#include "sweep/search/placing.h"

#include <math.h>

// A search comes no closer than this to a value that its model refuses, or has no figure for.
enum { LEAST_GAP_TO_REFUSAL = WS_STEPS_PER_UNIT / 4 };

static int32_t sign_of(const ws_round_t *round) {
    return round->is_mirrored ? -1 : 1;
}

static int32_t refused_step(const ws_round_t *round, size_t index) {
    return sign_of(round) * round->refused_steps[index];
}

static bool is_free(const ws_round_t *round, double step) {
    for (size_t i = 0; i < round->count; i++)
        if (round->members[i].step == step)
            return false;
    for (size_t i = 0; i < round->refused_count; i++)
        if (refused_step(round, i) == step)
            return false;
    return true;
}

static bool ask_for(ws_round_t *round, int32_t step, double blocks) {
    for (ws_new_point_t *asked = round->new_points; asked < round->new_points + round->new_count;
         asked++)
        if (asked->step == step) {
            asked->blocks = fmax(asked->blocks, blocks);
            return true;
        }
    if (round->new_count == round->most_new)
        return false;
    round->new_points[round->new_count++] = (ws_new_point_t){step, blocks};
    return true;
}

// The step lies strictly between `low` and `high`. At the finest spacing, the slack is waived.
static bool place(ws_round_t *round, double low, double high, double wanted, double slack,
                  double blocks) {
    for (size_t nth = 0; ws_lattice_spacing(round->lattice, nth) > 0; nth++) {
        const double spacing = ws_lattice_spacing(round->lattice, nth);
        const bool is_finest = ws_lattice_spacing(round->lattice, nth + 1) == 0;
        const double nearest = floor(wanted / spacing + 0.5) * spacing;
        const double steps[] = {nearest, nearest + (nearest > wanted ? -spacing : spacing)};
        for (size_t i = 0; i < 2; i++)
            if ((is_finest || fabs(steps[i] - wanted) <= slack) && steps[i] > low &&
                steps[i] < high && is_free(round, steps[i]))
                return ask_for(round, sign_of(round) * (int32_t)steps[i], blocks);
    }
    return false;
}

bool ws_place_between(ws_round_t *round, const ws_member_t *left, const ws_member_t *right,
                      double wanted, double slack, double blocks) {
    return place(round, left->step, right->step,
                 fmin(fmax(wanted, left->step + 1), right->step - 1), slack, blocks);
}

// Returns the distance from a step to the nearest member or refusal on one side of it.
static double distance_to_obstacle(const ws_round_t *round, double step, double side) {
    double nearest = INFINITY;
    for (size_t i = 0; i < round->count + round->refused_count; i++) {
        const double other =
            i < round->count ? round->members[i].step : refused_step(round, i - round->count);
        if ((other - step) * side > 0)
            nearest = fmin(nearest, (other - step) * side);
    }
    return nearest;
}

bool ws_place_beyond(ws_round_t *round, const ws_member_t *edge, double stride, double blocks) {
    const double side = stride > 0 ? 1 : -1, step = edge->step;
    const int32_t end =
        (stride > 0) != round->is_mirrored ? round->lattice->high : round->lattice->low;
    const double to_end = fabs(sign_of(round) * end - step);
    const double to_obstacle = distance_to_obstacle(round, step, side);
    if (to_end == 0 || to_obstacle <= LEAST_GAP_TO_REFUSAL)
        return false;
    const double distance = fmin(fabs(stride), fmin(to_end, to_obstacle / 2));
    const double limit = step + side * fmin(to_obstacle, to_end + 1);
    return place(round, fmin(step, limit), fmax(step, limit), step + side * distance,
                 distance == to_end ? 0 : distance / 4, blocks);
}

double ws_doubled_stride(const ws_round_t *round, bool is_right) {
    const size_t inner = is_right && round->count > 1 ? round->count - 2 : 0;
    const double stride =
        round->count > 1 ? 2 * ((double)round->members[inner + 1].step - round->members[inner].step)
                         : round->first_stride;
    return is_right ? stride : -stride;
}

void ws_round_mirror(ws_round_t *round) {
    for (size_t i = 0; i < round->count / 2; i++) {
        const ws_member_t left = round->members[i];
        round->members[i] = round->members[round->count - 1 - i];
        round->members[round->count - 1 - i] = left;
    }
    for (size_t i = 0; i < round->count; i++)
        round->members[i].step = -round->members[i].step;
    round->is_mirrored = !round->is_mirrored;
}

bool ws_direction_is_open(const ws_round_t *round, ws_interval_t first, ws_interval_t last) {
    return !round->lattice->is_snr && !(first.low > last.high || first.high < last.low);
}
