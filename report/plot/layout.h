// Where the plot, its captions and its legend go in a picture. All lengths are in dots, so the
// margins grow with the font.
#pragma once

#include "report/plot/axes.h"
#include "report/plot/canvas.h"
#include "report/plot/legend.h"

typedef struct {
    ws_bound_map_t map;
    bool is_fixed; // the picture has a given size; otherwise the plot has, and the picture grows
    double width_dots, height_dots;
    ws_box_t plot;
    int strip_dots; // the height of the strip "no errors", or 0
    ws_lines_t title, x_label, y_label;
    // The middle of the first line of each.
    double title_x_dots, title_y_dots, x_label_y_dots, y_label_x_dots, y_label_y_dots;
    ws_legend_t legend;
    bool is_legend_inside;
} ws_picture_layout_t;

// Lays the chart out on a canvas that is no terminal.
void ws_picture_lay_out(ws_picture_layout_t *layout, const ws_chart_t *chart,
                        const ws_canvas_t *canvas);

// Frees what the layout holds.
void ws_picture_layout_clear(ws_picture_layout_t *layout);

// Returns the layout's axis 'x' or 'y'.
ws_axis_view_t ws_picture_axis(const ws_picture_layout_t *layout, char name);

// Fails if the canvas is too small for a legible plot with all its text.
bool ws_picture_check_fit(const ws_chart_t *chart, const ws_canvas_t *canvas, ws_error_t *error);
