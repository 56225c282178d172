// A position, or any other vector in the horizontal plane.
#pragma once

typedef struct {
    double x, y;
} ws_xy_t;

// The least rectangle around some places. Start it with ws_bounds_of_none.
typedef struct {
    ws_xy_t low, high;
} ws_bounds_t;

ws_bounds_t ws_bounds_of_none(void);
void ws_bounds_include(ws_bounds_t *bounds, ws_xy_t position);
