#include "waveform/models/cell/deployment/area.h"

#include <math.h>

static double dot(ws_xy_t a, ws_xy_t b) {
    return a.x * b.x + a.y * b.y;
}

static ws_xy_t add_times(ws_xy_t a, double times, ws_xy_t b) {
    return (ws_xy_t){a.x + times * b.x, a.y + times * b.y};
}

static ws_area_t area_of(ws_xy_t a, ws_xy_t b, bool wraps) {
    const double size = a.x * b.y - a.y * b.x;
    return (ws_area_t){{a, b}, {{b.y / size, -b.x / size}, {-a.y / size, a.x / size}}, wraps};
}

ws_area_t ws_area_rectangle(double width_m, double depth_m) {
    return area_of((ws_xy_t){width_m, 0}, (ws_xy_t){0, depth_m}, false);
}

// Lagrange's reduction, to the two shortest sides that tile the plane in the same way.
static ws_area_t reduced(ws_xy_t a, ws_xy_t b) {
    for (;;) {
        const ws_xy_t rest = add_times(b, -round(dot(a, b) / dot(a, a)), a);
        if (dot(rest, rest) >= dot(a, a) * (1 - 1e-9))
            return area_of(a, rest, true);
        b = a;
        a = rest;
    }
}

// The copies lie `count` steps apart in a row, and each row is shifted against the one below. The
// first best shift gives 19 sites the vector (4, sqrt 3) of TR 38.901's calibration.
ws_area_t ws_area_of_lattice(size_t count, double isd_m) {
    ws_area_t best = {0};
    for (size_t shift = count; shift-- > 0;) {
        const ws_area_t area = reduced((ws_xy_t){((double)shift + 0.5) * isd_m, sqrt(0.75) * isd_m},
                                       (ws_xy_t){(double)count * isd_m, 0});
        if (dot(area.sides_m[0], area.sides_m[0]) >
            dot(best.sides_m[0], best.sides_m[0]) * (1 + 1e-9))
            best = area;
    }
    return best;
}

ws_xy_t ws_area_position(const ws_area_t *area, ws_xy_t shares) {
    return add_times(add_times((ws_xy_t){0, 0}, shares.x - 0.5, area->sides_m[0]), shares.y - 0.5,
                     area->sides_m[1]);
}

ws_xy_t ws_area_shares(const ws_area_t *area, ws_xy_t position_m) {
    return (ws_xy_t){dot(position_m, area->duals[0]) + 0.5, dot(position_m, area->duals[1]) + 0.5};
}

static double confine(double share, bool wraps) {
    return wraps ? share - floor(share) : fabs(share - 2 * round(share / 2));
}

ws_xy_t ws_area_confine(const ws_area_t *area, ws_xy_t position_m) {
    const ws_xy_t shares = ws_area_shares(area, position_m);
    return ws_area_position(
        area, (ws_xy_t){confine(shares.x, area->wraps), confine(shares.y, area->wraps)});
}

// With reduced sides, the nearest image is a corner of the parallelogram that holds the offset.
double ws_area_distance_m(const ws_area_t *area, ws_xy_t from_m, ws_xy_t to_m) {
    ws_xy_t offset = add_times(to_m, -1, from_m);
    if (!area->wraps)
        return sqrt(dot(offset, offset));
    offset = add_times(add_times(offset, -floor(dot(offset, area->duals[0])), area->sides_m[0]),
                       -floor(dot(offset, area->duals[1])), area->sides_m[1]);
    double least = INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        const ws_xy_t image = add_times(add_times(offset, -(corner & 1), area->sides_m[0]),
                                        -(corner >> 1), area->sides_m[1]);
        least = dot(image, image) < least ? dot(image, image) : least;
    }
    return sqrt(least);
}
