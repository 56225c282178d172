// The ground that sites and UEs are on: a parallelogram around the origin. With wrap-around, copies
// of it tile the plane; without, it is a rectangle whose edges turn a UE back.
#pragma once

#include "waveform/models/cell/settings/xy.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    ws_xy_t sides_m[2];
    ws_xy_t duals[2]; // a place's coordinate along a side is its product with the dual
    bool wraps;
} ws_area_t;

ws_area_t ws_area_rectangle(double width_m, double depth_m);

// Holds `count` sites of a hexagonal lattice, and is as round as that count allows. With 7, 19,
// 37 ... sites it is the usual cluster of rings. Site i is at (i * isd_m, 0), once wrapped.
ws_area_t ws_area_of_lattice(size_t count, double isd_m);

// Between a place and its shares of the two sides, each from 0 to 1.
ws_xy_t ws_area_position(const ws_area_t *area, ws_xy_t shares);
ws_xy_t ws_area_shares(const ws_area_t *area, ws_xy_t position_m);

// Where a straight path to `position_m` really ends.
ws_xy_t ws_area_confine(const ws_area_t *area, ws_xy_t position_m);

// To the nearest image.
double ws_area_distance_m(const ws_area_t *area, ws_xy_t from_m, ws_xy_t to_m);
