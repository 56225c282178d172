// Draws a chart's requirements, each as a star with a label.
#pragma once

#include "report/plot/layout.h"

// Writes the gnuplot commands for the requirements that lie within a picture's frame.
void ws_put_requirements(FILE *to, const ws_picture_layout_t *layout);

// Writes them for a plot in a terminal, whose legend has the labels.
void ws_put_terminal_requirements(FILE *to, const ws_bound_map_t *map);

// Prints the lines of that legend.
void ws_print_requirement_legend(FILE *to, const ws_bound_map_t *map);
