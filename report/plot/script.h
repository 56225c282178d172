// A chart as a gnuplot script, with its data. It writes the picture to standard output.
#pragma once

#include "report/plot/chart.h"

#include <stdio.h>

typedef enum { WS_SVG, WS_PNG, WS_PDF, WS_TEXT } ws_medium_t;

typedef struct {
    ws_medium_t medium;
    int columns, rows; // of WS_TEXT
} ws_canvas_t;

// Writes the script that draws the chart on the canvas.
void ws_script_write(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas);

// Prints the legend for a plot in the terminal. Inside the plot it would cover the curves.
void ws_print_text_legend(FILE *to, const ws_chart_t *chart);
