// The entries of a picture's legend, wrapped and arranged in columns.
#pragma once

#include "report/plot/parts.h"

enum { WS_LINE_DOTS = 17, WS_SAMPLE_DOTS = 42 }; // a line of text; an entry's sample with its gaps

typedef struct {
    double x_dots, y_dots; // from the top left corner, to the right and downwards
    double width_dots, height_dots;
} ws_box_t;

typedef struct {
    ws_lines_t lines;      // none if the entry is left out
    double x_dots, y_dots; // where its first line starts, within the legend
} ws_legend_entry_t;

enum { WS_FIRST_LIMIT_ENTRY = WS_MAX_CURVES + WS_PART_COUNT };

// An entry's index is that of its curve or overlay, or WS_MAX_CURVES plus a part, or
// WS_FIRST_LIMIT_ENTRY plus that of a limit line.
typedef struct {
    ws_legend_entry_t entries[WS_FIRST_LIMIT_ENTRY + WS_MAX_LIMIT_LINES];
    ws_box_t box;
} ws_legend_t;

// Arranges the entries within that width, in one column unless `may_have_columns`. It sets the size
// of the box, and replaces what the legend held.
void ws_legend_arrange(ws_legend_t *legend, const ws_bound_map_t *map, double width_dots,
                       bool may_have_columns);

// Frees what the legend holds, and leaves it without entries.
void ws_legend_clear(ws_legend_t *legend);

// Returns whether a curve, a marker or an interval of the plot reaches into the box.
bool ws_box_covers_data(ws_box_t box, ws_box_t plot, const ws_bound_map_t *map);
