#include "waveform/models/cell/settings/xy.h"

#include "common/memory.h"

#include <math.h>

ws_bounds_t ws_bounds_of_none(void) {
    return (ws_bounds_t){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

void ws_bounds_include(ws_bounds_t *bounds, ws_xy_t position) {
    bounds->low = (ws_xy_t){WS_MIN(bounds->low.x, position.x), WS_MIN(bounds->low.y, position.y)};
    bounds->high =
        (ws_xy_t){WS_MAX(bounds->high.x, position.x), WS_MAX(bounds->high.y, position.y)};
}
