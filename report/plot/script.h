// A chart as a gnuplot script, with its data.
#pragma once

#include "report/plot/canvas.h"
#include "report/plot/chart.h"

// Writes the script that draws the chart on the canvas, and sends the picture to standard output.
void ws_script_write(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas);

// Writes a script for a user to run, which puts the picture into a file of that name in the working
// folder. The canvas is no terminal.
void ws_script_write_for_user(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas,
                              const char *picture_name);
