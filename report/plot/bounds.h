// Telling apart the curves' points without errors, whose upper bounds are often the same.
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

void ws_bound_map_fill(ws_bound_map_t *map, const ws_chart_t *chart);

// Whether the mark is a bound that another curve's would cover.
bool ws_is_bound_shared(const ws_bound_map_t *map, size_t curve, const ws_mark_t *mark);

// " (no errors at 4, 8 to 12)", or nothing if the curve has no bounds.
void ws_print_bound_positions(FILE *to, const ws_chart_t *chart, const ws_marks_t *marks);
