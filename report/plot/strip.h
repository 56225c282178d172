// The strip "no errors" between a plot and the numbers of its x axis. Each curve with bounds has a
// row, with its own marker under each of them. So bounds in one place are told apart, and none is
// moved.
#pragma once

#include "report/plot/parts.h"

#define WS_STRIP_NAME "no errors"

// The room for the values at the end of the rows.
enum { WS_STRIP_VALUE_DOTS = 200 };

// Returns the strip's height. It is 0 if the colour of each bound's triangle tells its curve.
int ws_strip_height_dots(const ws_bound_map_t *map);

// Writes the strip, with the value of each row's bounds at its end if `has_values`.
void ws_strip_put(FILE *to, const ws_bound_map_t *map, double plot_height_dots, bool has_values);
