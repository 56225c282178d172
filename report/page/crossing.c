#include "report/page/crossing.h"

#include <math.h>

typedef enum { VALUE, LOW, HIGH } edge_t;

static double rate_of(const ws_mark_t *mark, edge_t edge) {
    return edge == VALUE ? mark->y : edge == LOW ? mark->low : mark->high;
}

// Returns the index after the last mark above the target. A point without errors never counts as
// above it, since a high upper bound only means that it has few frames.
static size_t first_below(const ws_marks_t *marks, edge_t edge, double target) {
    size_t index = marks->count;
    while (index > 0 &&
           (marks->items[index - 1].y == 0 || rate_of(&marks->items[index - 1], edge) <= target))
        index--;
    return index;
}

static double interpolate(const ws_marks_t *marks, edge_t edge, double target) {
    const size_t index = first_below(marks, edge, target);
    if (index == 0 || index == marks->count || !(marks->items[index].y > 0))
        return NAN;
    const ws_mark_t *before = &marks->items[index - 1], *after = &marks->items[index];
    return before->x + (after->x - before->x) * log(rate_of(before, edge) / target) /
                           log(rate_of(before, edge) / rate_of(after, edge));
}

// A waterfall bends, so a straight line between points that lie far apart meets the target too
// soon. This takes the parabola through a third point, if there is one with errors.
static double bent(const ws_marks_t *marks, double target, double straight_db) {
    const size_t index = first_below(marks, VALUE, target),
                 third = index >= 2 ? index - 2 : index + 1;
    if (isnan(straight_db) || third >= marks->count || !(marks->items[third].y > 0))
        return straight_db;
    const ws_mark_t *a = &marks->items[index - 1], *b = &marks->items[index],
                    *c = &marks->items[third];
    const double slope = log(b->y / a->y) / (b->x - a->x);
    const double bend = (log(c->y / a->y) / (c->x - a->x) - slope) / (c->x - b->x);
    double above_db = a->x, below_db = b->x;
    for (int halving = 0; halving < 40; halving++) {
        const double at = (above_db + below_db) / 2;
        *((at - a->x) * (slope + bend * (at - b->x)) > log(target / a->y) ? &above_db : &below_db) =
            at;
    }
    return below_db;
}

ws_crossing_t ws_crossing_of(const ws_marks_t *marks, double target) {
    size_t index = first_below(marks, VALUE, target);
    const double above_db = index > 0 ? marks->items[index - 1].x : NAN;
    // A point without errors is below the target only if its bound is.
    while (index < marks->count && marks->items[index].y == 0 && marks->items[index].high > target)
        index++;
    const double straight_db = interpolate(marks, VALUE, target);
    const double snr_db = bent(marks, target, straight_db), bend_db = snr_db - straight_db;
    return (ws_crossing_t){snr_db, interpolate(marks, LOW, target) + bend_db - fabs(bend_db),
                           interpolate(marks, HIGH, target) + bend_db + fabs(bend_db), above_db,
                           index < marks->count ? marks->items[index].x : NAN};
}
