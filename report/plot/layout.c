#include "report/plot/layout.h"

#include "report/plot/strip.h"

#include <math.h>

enum {
    PLOT_WIDTH_DOTS = 600, // of a picture that grows
    PLOT_HEIGHT_DOTS = 420,
    LEGEND_WIDTH_DOTS = 520,
    LEAST_PLOT_WIDTH_DOTS = 110,
    LEAST_PLOT_HEIGHT_DOTS = 70,
    GAP_DOTS = 6,
    Y_TICK_DOTS = 16,   // between the plot and the numbers of its y axis
    X_NUMBER_DOTS = 28, // the ticks and the numbers of the x axis
};

// The most that a legend at the right takes of a given width, by default and if it is asked for.
static const double MODEST_SHARE = 0.3, LARGE_SHARE = 0.45;

ws_axis_view_t ws_picture_axis(const ws_picture_layout_t *layout, char name) {
    const ws_bound_map_t *map = &layout->map;
    return name == 'x'
               ? (ws_axis_view_t){name, map->frame.x, map->chart->is_log_x, layout->plot.width_dots}
               : (ws_axis_view_t){name, map->frame.y, map->chart->is_log_y,
                                  layout->plot.height_dots};
}

// A paper's figure is cropped closely.
static double rim_dots(const ws_picture_layout_t *layout) {
    return layout->is_fixed ? 2 : 14;
}

static double height_dots_of(const ws_lines_t *lines) {
    return (double)lines->count * WS_LINE_DOTS;
}

static void wrap(ws_lines_t *lines, const ws_caption_t *caption, double width_dots) {
    ws_lines_clear(lines);
    *lines = ws_caption_wrap(ws_caption_text(caption), width_dots);
}

// Returns the position nearest to `wanted` at which a text stays between `start` and `end`.
static double middle_within(double wanted, double length, double start, double end) {
    return fmax(start + length / 2, fmin(wanted, end - length / 2));
}

static void place_across(ws_picture_layout_t *layout, double legend_dots) {
    const ws_chart_t *chart = layout->map.chart;
    const ws_axis_view_t x = ws_picture_axis(layout, 'x'), y = ws_picture_axis(layout, 'y');
    const double rim = rim_dots(layout);
    const bool has_strip = layout->strip_dots > 0;
    wrap(&layout->y_label, &chart->y_label,
         layout->is_fixed ? layout->height_dots - 2 * rim : layout->plot.height_dots);
    layout->y_label_x_dots = rim + WS_LINE_DOTS / 2.0;
    const double numbers = fmax(ws_axis_number_width_dots(&y),
                                has_strip ? ws_caption_width(WS_STRIP_NAME) - GAP_DOTS : 0);
    layout->plot.x_dots = rim + height_dots_of(&layout->y_label) + numbers + Y_TICK_DOTS +
                          (layout->is_fixed ? 0 : GAP_DOTS);
    double right =
        fmax(legend_dots, chart->category_count ? GAP_DOTS : ws_axis_number_width_dots(&x) / 2.0);
    right = rim + fmax(right, has_strip && !layout->is_fixed ? WS_STRIP_VALUE_DOTS : 0);
    if (layout->is_fixed)
        layout->plot.width_dots = fmax(layout->width_dots - layout->plot.x_dots - right, 1);
    else
        layout->width_dots = layout->plot.x_dots + layout->plot.width_dots + right;
}

static void place_down(ws_picture_layout_t *layout, double legend_dots) {
    const ws_chart_t *chart = layout->map.chart;
    ws_box_t *plot = &layout->plot;
    const double rim = rim_dots(layout), middle = plot->x_dots + plot->width_dots / 2;
    wrap(&layout->title, &chart->title,
         layout->is_fixed ? layout->width_dots - 2 * rim : plot->width_dots + 40);
    wrap(&layout->x_label, &chart->x_label, plot->width_dots);
    layout->title_x_dots =
        middle_within(middle, layout->title.width_dots, rim, layout->width_dots - rim);
    layout->title_y_dots = rim + WS_LINE_DOTS / 2.0;
    // The highest number of the y axis, with its exponent, may reach above the plot.
    plot->y_dots = rim + height_dots_of(&layout->title) + 10;
    const double numbers =
        layout->strip_dots +
        fmax(X_NUMBER_DOTS, ws_turned_category_height_dots(chart, plot->width_dots) + Y_TICK_DOTS);
    const double bottom = numbers + height_dots_of(&layout->x_label) + legend_dots + rim;
    if (layout->is_fixed)
        plot->height_dots = fmax(layout->height_dots - plot->y_dots - bottom, 1);
    else
        layout->height_dots = plot->y_dots + plot->height_dots + bottom;
    layout->x_label_y_dots = plot->y_dots + plot->height_dots + numbers + WS_LINE_DOTS / 2.0;
    layout->y_label_y_dots =
        middle_within(plot->y_dots + plot->height_dots / 2, layout->y_label.width_dots, rim,
                      layout->height_dots - rim);
}

// The numbers of each axis depend on its length, which depends on the other's numbers.
static void place_plot(ws_picture_layout_t *layout, double legend_right_dots,
                       double legend_below_dots) {
    for (int pass = 0; pass < 3; pass++) {
        place_across(layout, legend_right_dots);
        place_down(layout, legend_below_dots);
    }
}

static void place_legend_right(ws_picture_layout_t *layout) {
    ws_box_t *box = &layout->legend.box;
    ws_legend_arrange(&layout->legend, &layout->map,
                      layout->is_fixed ? LARGE_SHARE * layout->width_dots : LEGEND_WIDTH_DOTS,
                      false);
    if (!layout->is_fixed)
        layout->plot.height_dots = fmax(layout->plot.height_dots, box->height_dots);
    place_plot(layout, box->width_dots + GAP_DOTS, 0);
    box->x_dots = layout->plot.x_dots + layout->plot.width_dots + GAP_DOTS;
    box->y_dots = layout->plot.y_dots;
}

static void place_legend_below(ws_picture_layout_t *layout) {
    ws_box_t *box = &layout->legend.box;
    const double rim = rim_dots(layout);
    place_plot(layout, 0, 0);
    ws_legend_arrange(&layout->legend, &layout->map, layout->width_dots - 2 * rim, true);
    place_plot(layout, 0, box->height_dots);
    box->x_dots = middle_within(layout->plot.x_dots + layout->plot.width_dots / 2, box->width_dots,
                                rim, layout->width_dots - rim) -
                  box->width_dots / 2;
    box->y_dots = layout->height_dots - rim - box->height_dots;
}

static void place_legend_inside(ws_picture_layout_t *layout, ws_legend_position_t corner) {
    const ws_box_t *plot = &layout->plot;
    ws_box_t *box = &layout->legend.box;
    place_plot(layout, 0, 0);
    ws_legend_arrange(&layout->legend, &layout->map, plot->width_dots - 2 * GAP_DOTS, false);
    if (!layout->is_fixed && box->height_dots + 2 * GAP_DOTS > plot->height_dots) {
        layout->plot.height_dots = box->height_dots + 2 * GAP_DOTS;
        place_plot(layout, 0, 0);
    }
    const bool is_left = corner == WS_LEGEND_TOP_LEFT || corner == WS_LEGEND_BOTTOM_LEFT;
    const bool is_top = corner == WS_LEGEND_TOP_LEFT || corner == WS_LEGEND_TOP_RIGHT;
    box->x_dots =
        plot->x_dots + (is_left ? GAP_DOTS : plot->width_dots - box->width_dots - GAP_DOTS);
    box->y_dots =
        plot->y_dots + (is_top ? GAP_DOTS : plot->height_dots - box->height_dots - GAP_DOTS);
}

static void place_all(ws_picture_layout_t *layout, ws_legend_position_t position) {
    layout->is_legend_inside = position >= WS_LEGEND_TOP_RIGHT && position < WS_LEGEND_NONE;
    if (layout->is_legend_inside)
        place_legend_inside(layout, position);
    else if (position == WS_LEGEND_RIGHT)
        place_legend_right(layout);
    else if (position == WS_LEGEND_BELOW)
        place_legend_below(layout);
    else
        place_plot(layout, 0, 0);
}

static bool is_legend_too_tall(const ws_picture_layout_t *layout) {
    const ws_box_t *box = &layout->legend.box;
    return box->height_dots > (layout->is_legend_inside ? layout->plot.height_dots - GAP_DOTS
                                                        : layout->height_dots - box->y_dots + 0.5);
}

// In a picture of a given size, a legend outside the plot makes that smaller.
static ws_legend_position_t best_position(ws_picture_layout_t *layout) {
    if (!layout->is_fixed)
        return WS_LEGEND_RIGHT;
    for (ws_legend_position_t corner = WS_LEGEND_TOP_RIGHT; corner < WS_LEGEND_NONE; corner++) {
        place_all(layout, corner);
        if (!is_legend_too_tall(layout) &&
            !ws_box_covers_data(layout->legend.box, layout->plot, &layout->map))
            return corner;
    }
    place_all(layout, WS_LEGEND_RIGHT);
    return !is_legend_too_tall(layout) &&
                   layout->legend.box.width_dots <= MODEST_SHARE * layout->width_dots
               ? WS_LEGEND_RIGHT
               : WS_LEGEND_BELOW;
}

void ws_picture_lay_out(ws_picture_layout_t *layout, const ws_chart_t *chart,
                        const ws_canvas_t *canvas) {
    const double dot_px = ws_canvas_dot_px(canvas);
    *layout = (ws_picture_layout_t){
        .is_fixed = canvas->width_px > 0,
        .width_dots = canvas->width_px / dot_px,
        .height_dots = canvas->height_px / dot_px,
        .plot = {.width_dots = fmax(PLOT_WIDTH_DOTS / fmax(dot_px, 1),
                                    (double)chart->category_count * WS_LINE_DOTS),
                 .height_dots = PLOT_HEIGHT_DOTS / fmax(dot_px, 1)}};
    layout->plot.width_dots = fmax(layout->plot.width_dots, 2 * LEAST_PLOT_WIDTH_DOTS);
    layout->plot.height_dots = fmax(layout->plot.height_dots, 2 * LEAST_PLOT_HEIGHT_DOTS);
    ws_bound_map_fill(&layout->map, chart);
    const int strip_dots = ws_strip_height_dots(&layout->map);
    layout->strip_dots =
        !layout->is_fixed || strip_dots <= layout->height_dots / 4 ? strip_dots : 0;
    place_all(layout, canvas->legend_position == WS_LEGEND_AUTO ? best_position(layout)
                                                                : canvas->legend_position);
}

void ws_picture_layout_clear(ws_picture_layout_t *layout) {
    ws_lines_clear(&layout->title);
    ws_lines_clear(&layout->x_label);
    ws_lines_clear(&layout->y_label);
    ws_legend_clear(&layout->legend);
}

bool ws_picture_check_fit(const ws_chart_t *chart, const ws_canvas_t *canvas, ws_error_t *error) {
    ws_picture_layout_t layout;
    ws_picture_lay_out(&layout, chart, canvas);
    const bool fits =
        layout.plot.width_dots >=
            fmax(LEAST_PLOT_WIDTH_DOTS, (double)chart->category_count * WS_FONT_DOTS) &&
        layout.plot.height_dots >= LEAST_PLOT_HEIGHT_DOTS && !is_legend_too_tall(&layout);
    if (!fits)
        ws_error_set(error, NULL,
                     "the picture is too small for the plot, its title (lines: %zu) and its legend "
                     "(lines: %d); "
                     "give a larger --size, a smaller --font, a shorter --title or --legend, or "
                     "another --legend-position",
                     layout.title.count, (int)(layout.legend.box.height_dots / WS_LINE_DOTS));
    ws_picture_layout_clear(&layout);
    return fits;
}
