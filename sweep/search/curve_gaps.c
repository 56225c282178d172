#include "sweep/search/curve_rounds.h"

#include <math.h>

enum { FEWEST_GAPS = 6, NARROWEST_GAP = WS_STEPS_PER_UNIT / 20 };

static double gap_after(const ws_round_t *round, size_t left) {
    return (double)round->members[left + 1].step - round->members[left].step;
}

bool ws_curve_split(ws_round_t *round, size_t left, double blocks) {
    const ws_member_t *member = &round->members[left];
    const double gap = gap_after(round, left);
    return gap >= 2 * NARROWEST_GAP &&
           ws_place_between(round, member, member + 1, member->step + gap / 2, gap / 6, blocks);
}

static double slope_after(const ws_round_t *round, const double *values, size_t left) {
    return (values[left + 1] - values[left]) / gap_after(round, left);
}

double ws_curve_bend(const ws_round_t *round, const ws_span_t *span, const double *values,
                     size_t left) {
    const double gap = gap_after(round, left), slope = slope_after(round, values, left);
    const size_t others[] = {left - 1, left + 1};
    double most = 0;
    for (size_t i = 0; i < 2; i++)
        if (others[i] >= span->first && others[i] < span->last)
            most = fmax(most, fabs(slope_after(round, values, others[i]) - slope) /
                                  (gap + gap_after(round, others[i])));
    return most * gap * gap / 4;
}

bool ws_curve_has_wide_gap(const ws_round_t *round, const ws_span_t *span, size_t left) {
    const double extent =
        (double)round->members[span->last].step - round->members[span->first].step;
    return round->question->is_dense || gap_after(round, left) * FEWEST_GAPS > extent;
}
