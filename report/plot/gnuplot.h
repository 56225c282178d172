// Runs gnuplot to turn a chart into a picture.
#pragma once

#include "common/buffer.h"
#include "report/plot/script.h"

// Draws a chart into the empty buffer `picture`. It fails if gnuplot takes more than a
// minute.
bool ws_gnuplot_draw(const ws_chart_t *chart, ws_canvas_t canvas, ws_buffer_t *picture,
                     ws_error_t *error);
