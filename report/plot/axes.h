// The axes of a picture: their ranges, and ticks far enough apart for their numbers or names.
#pragma once

#include "report/plot/frame.h"

typedef struct {
    char name; // 'x' or 'y'
    ws_range_t range;
    bool is_log;
    double length_dots;
} ws_axis_view_t;

// Returns the width of the widest number along the axis.
int ws_axis_number_width_dots(const ws_axis_view_t *axis);

// Writes the axis's range and scale.
void ws_axis_put_range(FILE *to, const ws_axis_view_t *axis);

// Writes where the axis has its ticks, and the form of their numbers.
void ws_axis_put_ticks(FILE *to, const ws_axis_view_t *axis);

enum { WS_CATEGORY_CHARACTERS = 28 };

// Returns the height of the categories' names if they must be turned upright to fit, or else 0.
int ws_turned_category_height_dots(const ws_chart_t *chart, double plot_width_dots);

// Writes the categories as the ticks of the x axis, each shortened to that many characters.
void ws_put_categories(FILE *to, const ws_chart_t *chart, size_t characters, bool is_turned);
