// A point without errors is drawn at its upper bound, and the bounds of several curves often
// coincide. This finds those that would cover each other.
#pragma once

#include "report/plot/frame.h"

#include <stdio.h>

enum { WS_BOUND_MAP_COLUMNS = 200, WS_BOUND_MAP_ROWS = 140 }; // a cell is a quarter of a marker

// Which curve has a bound in each cell of the plot.
typedef struct {
    const ws_chart_t *chart;
    ws_frame_t frame;
    uint8_t owners[WS_BOUND_MAP_COLUMNS + 2][WS_BOUND_MAP_ROWS + 2]; // with a rim of empty cells
} ws_bound_map_t;

// Enters the bounds of all the chart's curves in the map.
void ws_bound_map_fill(ws_bound_map_t *map, const ws_chart_t *chart);

// Returns whether the mark is a bound that the ranges of the axes show.
bool ws_is_bound_in_frame(const ws_bound_map_t *map, const ws_mark_t *mark);

// Returns whether the mark is a bound that overlaps another curve's.
bool ws_is_bound_shared(const ws_bound_map_t *map, size_t curve, const ws_mark_t *mark);

// Prints where a curve has bounds, such as " (no errors at 4, 8 to 12)", or nothing if it has none.
void ws_print_bound_positions(FILE *to, const ws_chart_t *chart, const ws_marks_t *marks);
