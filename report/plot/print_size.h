// gnuplot gives the size of an SVG and a PNG only in pixels. This adds their size on paper.
#pragma once

#include "common/buffer.h"
#include "report/plot/canvas.h"

// Writes the canvas's lengths into an SVG, or its resolution into a PNG, if it is for print.
void ws_state_print_size(ws_buffer_t *picture, const ws_canvas_t *canvas);
