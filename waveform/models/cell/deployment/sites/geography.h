// Geographic coordinates, and their projection onto a plane. A position in degrees has its
// longitude in x and its latitude in y.
#pragma once

#include "waveform/models/cell/settings/xy.h"

#include <stdbool.h>

// Reads an angle in decimal degrees, or in degrees, minutes and seconds. `hemispheres` is "NS" or
// "EW": the letters that may stand before or after it, of which the second makes it negative.
bool ws_parse_degrees(const char *text, const char *hemispheres, double *degrees);

// Reads a reference of the British national grid, such as "TQ 3003 8038", as easting and northing.
bool ws_parse_grid_reference(const char *text, ws_xy_t *position_m);

// Returns a position in metres east and north of the origin, on the ellipsoid of WGS 84, to the
// millimetre. The result is infinite on the far half of the earth.
ws_xy_t ws_project(ws_xy_t origin_deg, ws_xy_t position_deg);

// Returns the angle, anticlockwise, from the y axis of ws_project to true north at a position.
double ws_north_offset_deg(ws_xy_t origin_deg, ws_xy_t position_deg);
