// Running gnuplot.
#pragma once

#include "common/buffer.h"
#include "report/plot/script.h"

// Appends the picture. It takes a minute at the most.
bool ws_gnuplot_draw(const ws_chart_t *chart, ws_canvas_t canvas, ws_buffer_t *picture,
                     ws_error_t *error);
