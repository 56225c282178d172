// Positions and other vectors in the horizontal plane, and the rectangle around some of them.
#pragma once

typedef struct {
    double x, y;
} ws_xy_t;

// The smallest rectangle around some positions.
typedef struct {
    ws_xy_t low, high;
} ws_bounds_t;

// Returns empty bounds, to start from.
ws_bounds_t ws_bounds_of_none(void);

// Widens the bounds so that they hold the position.
void ws_bounds_include(ws_bounds_t *bounds, ws_xy_t position);
