// What a chart is drawn on: the medium, its size and font, and where the legend goes.
#pragma once

#include "common/error.h"

typedef enum { WS_SVG, WS_PNG, WS_PDF, WS_TEXT } ws_medium_t;

typedef enum {
    WS_LEGEND_AUTO,
    WS_LEGEND_RIGHT,
    WS_LEGEND_BELOW,
    WS_LEGEND_TOP_RIGHT,
    WS_LEGEND_BOTTOM_LEFT,
    WS_LEGEND_TOP_LEFT,
    WS_LEGEND_BOTTOM_RIGHT,
    WS_LEGEND_NONE,
} ws_legend_position_t;

// As in CSS. Without a size of its own, a PNG gets twice the pixels.
enum { WS_PIXELS_PER_INCH = 96, WS_POINTS_PER_INCH = 72 };

// All but the medium may stay zero, which gives the defaults.
typedef struct {
    ws_medium_t medium;
    int columns, rows;          // of WS_TEXT
    double width_px, height_px; // 0 lets the picture grow with what it holds
    bool is_for_print;          // the size was given as a length, and not in pixels
    char font_family[64];
    double font_pt;
    ws_legend_position_t legend_position;
} ws_canvas_t;

// Sets the canvas's size from a text such as 8.8x6.6cm, 3.5x2.6in or 1200x800.
bool ws_canvas_set_size(ws_canvas_t *canvas, const char *text, ws_error_t *error);

// Sets the canvas's font from a family, a size in points, or both as in "Times,9".
bool ws_canvas_set_font(ws_canvas_t *canvas, const char *text, ws_error_t *error);

// Returns the pixels of one dot of the layout, which grows with the font; see captions.h.
double ws_canvas_dot_px(const ws_canvas_t *canvas);

// Returns the pixels that a PNG has for each pixel of the canvas.
double ws_canvas_png_factor(const ws_canvas_t *canvas);
