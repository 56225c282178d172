// What `plot` writes: a picture in a file or in the terminal, its numbers, and its script.
#pragma once

#include "cli/plot/options.h"
#include "report/plot/canvas.h"
#include "report/plot/chart.h"

typedef struct {
    const char *picture_path, *data_path, *script_path; // NULL if not wanted
    ws_canvas_t canvas;                                 // the terminal, if no file at all is wanted
} ws_plot_outputs_t;

// Reads the outputs from the options. Fails if one cannot be written, or would replace an input.
bool ws_plot_outputs_choose(ws_plot_outputs_t *outputs, const ws_params_t *options,
                            const char *database_path, ws_error_t *error);

// Fails if a picture or a script is wanted, and the chart does not fit its size.
bool ws_plot_outputs_fit(const ws_plot_outputs_t *outputs, const ws_chart_t *chart,
                         ws_error_t *error);

// Writes the outputs. Only a picture needs gnuplot.
bool ws_plot_outputs_write(const ws_plot_outputs_t *outputs, const ws_chart_t *chart,
                           ws_error_t *error);
