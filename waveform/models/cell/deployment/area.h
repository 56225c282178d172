// The simulated area: a parallelogram around the origin. With wrap-around, copies of it tile the
// plane. Without, it is a rectangle whose edges reflect a moving UE.
#pragma once

#include "waveform/models/cell/settings/xy.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    ws_xy_t sides_m[2];
    ws_xy_t duals[2]; // dual basis: a position's product with it is its share of a side
    bool wraps;
} ws_area_t;

// Returns a rectangular area without wrap-around.
ws_area_t ws_area_rectangle(double width_m, double depth_m);

// Returns a wrap-around area that holds `count` sites of a hexagonal lattice, and is as round as
// that count allows. With 7, 19, 37 ... sites it is the usual cluster of rings. Site i is at (i *
// isd_m, 0), wrapped into the area.
ws_area_t ws_area_of_lattice(size_t count, double isd_m);

// Returns the position that lies at the given shares, each from 0 to 1, of the two sides.
ws_xy_t ws_area_position(const ws_area_t *area, ws_xy_t shares);

// Returns a position's shares of the two sides. It is the inverse of ws_area_position.
ws_xy_t ws_area_shares(const ws_area_t *area, ws_xy_t position_m);

// Returns the position brought into the area, by wrapping around or by reflection at the edges.
ws_xy_t ws_area_confine(const ws_area_t *area, ws_xy_t position_m);

// Returns the distance between two positions; with wrap-around, to the nearest copy of the second.
double ws_area_distance_m(const ws_area_t *area, ws_xy_t from_m, ws_xy_t to_m);
