// A chart in the characters of a terminal.
#pragma once

#include "report/plot/canvas.h"
#include "report/plot/chart.h"

// Writes the gnuplot script for the plot itself.
void ws_terminal_script_write(FILE *to, const ws_chart_t *chart, const ws_canvas_t *canvas);

// Prints gnuplot's `picture`, which it changes, between the title and the legend.
void ws_terminal_plot_print(FILE *to, const ws_chart_t *chart, const ws_canvas_t *canvas,
                            char *picture);
