#include "waveform/dsp/planes.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Each part is whole rows of a random stream, so that noise can be drawn straight into it.
ws_planes_t ws_planes_new(size_t count, size_t length) {
    const size_t padded = WS_DIVIDE_UP(length + WS_PLANE_LANES, WS_ROW) * WS_ROW;
    float *values = ws_alloc(2 * count * padded, sizeof *values);
    return (ws_planes_t){values, values + padded, 2 * padded};
}

void ws_planes_free(ws_planes_t planes) {
    free(planes.re);
}

void ws_planes_clear(ws_planes_t planes, size_t count) {
    memset(planes.re, 0, count * planes.stride * sizeof *planes.re);
}

void ws_planes_copy(ws_planes_t from, size_t count, ws_planes_t to) {
    memcpy(to.re, from.re, count * from.stride * sizeof *from.re);
}

void ws_planes_add_noise(ws_planes_t planes, size_t count, ws_stream_t *stream, double power) {
    ws_stream_add_gaussian(stream, (float)sqrt(power / 2), planes.re,
                           count * planes.stride / WS_ROW);
}

ws_complex_t ws_complex_of_turns(double turns) {
    return (ws_complex_t){(float)ws_cos_pi(2 * turns), (float)ws_sin_pi(2 * turns)};
}
