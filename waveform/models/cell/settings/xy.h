// A position, or any other vector in the horizontal plane.
#pragma once

typedef struct {
    double x, y;
} ws_xy_t;
