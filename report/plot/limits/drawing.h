// The lines of the limits in a gnuplot script. `index` is a line's position in the chart.
#pragma once

#include "report/plot/bounds.h"

// Returns the part of the line that lies within the frame. Across the whole frame it would have at
// least `steps` marks. Release its items with free().
ws_marks_t ws_limit_in_frame(const ws_bound_map_t *map, size_t index, int steps);

// Returns whether there is such a part.
bool ws_is_limit_in_frame(const ws_bound_map_t *map, size_t index);

// Writes the data block $limitN of each line in the frame. A terminal gives its `columns`, and gets
// a mark for each character; a picture gives 0.
void ws_put_limit_blocks(FILE *to, const ws_bound_map_t *map, int columns);

// Writes the clause of the command plot that draws a line in a picture, without its title.
void ws_put_limit_clause(FILE *to, const ws_chart_t *chart, size_t index);

// Returns the character that a terminal draws the line with.
char ws_limit_letter(const ws_limit_line_t *line);
