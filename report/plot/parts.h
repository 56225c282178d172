// The parts of a curve that are drawn in different ways, and their data in a script.
#pragma once

#include "report/plot/bounds.h"

typedef enum { WS_MARKS, WS_BOUNDS, WS_SHARED_BOUNDS, WS_CLOSED_FORM, WS_PART_COUNT } ws_part_t;

// Returns how many marks a curve or an overlay has in that part; `index` is as for ws_chart_set.
size_t ws_part_count(const ws_bound_map_t *map, size_t index, ws_part_t part);

// Returns whether any curve has that part.
bool ws_has_part(const ws_bound_map_t *map, ws_part_t part);

// Returns what a legend calls the part. The marks have their curve's name instead.
const char *ws_part_name(ws_part_t part);

// Returns whether the frame shows a band of the curve's intervals.
bool ws_has_band(const ws_bound_map_t *map, size_t index);

// Writes the data blocks $marksN, $bandN, $boundsN, $sharedN, $theoryN and $zerosN that are not
// empty.
void ws_put_data_blocks(FILE *to, const ws_bound_map_t *map);
