#include "report/plot/script.h"

#include "common/memory.h"
#include "report/plot/limits/drawing.h"
#include "report/plot/plot_clauses.h"
#include "report/plot/requirement_marks.h"
#include "report/plot/strip.h"
#include "report/plot/terminal_plot.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

// The factors make the picture look the same in each medium, and give the font its true size.
static void put_terminal(FILE *to, const ws_picture_layout_t *layout, const ws_canvas_t *canvas) {
    const double dot_px =
        ws_canvas_dot_px(canvas) * (canvas->medium == WS_PNG ? ws_canvas_png_factor(canvas) : 1);
    const double width_px = layout->width_dots * dot_px, height_px = layout->height_dots * dot_px;
    const double font_px = WS_FONT_DOTS * dot_px,
                 font_pt = font_px * WS_POINTS_PER_INCH / WS_PIXELS_PER_INCH;
    const char *family = *canvas->font_family       ? canvas->font_family
                         : canvas->medium == WS_SVG ? "DejaVu Sans,Verdana,sans-serif"
                                                    : "DejaVu Sans";
    if (canvas->medium == WS_SVG)
        fprintf(to, "set terminal svg size %.0f,%.0f font '%s,%.4g' linewidth %.3g", width_px,
                height_px, family, font_px, dot_px);
    else if (canvas->medium == WS_PNG)
        fprintf(to, "set terminal pngcairo size %.0f,%.0f font '%s,%.4g' linewidth %.3g", width_px,
                height_px, family, font_pt, dot_px);
    else
        fprintf(to,
                "set terminal pdfcairo size %gin,%gin font '%s,%.4g' fontscale 0.75 linewidth %.3g",
                width_px / WS_PIXELS_PER_INCH, height_px / WS_PIXELS_PER_INCH, family, font_pt,
                1.2 * dot_px);
    fprintf(to, " background 'white'\nmarker = %.3g\n",
            canvas->medium == WS_SVG ? 0.78 // which gnuplot scales with the font
                                     : dot_px * (canvas->medium == WS_PNG ? 1 : 0.75));
}

// Octal escapes keep any name a name, and "./" keeps gnuplot from taking it for a pipe.
static void put_output(FILE *to, const char *name) {
    fputs("set output \"./", to);
    for (const unsigned char *byte = (const unsigned char *)name; *byte; byte++)
        if (isalnum(*byte) || *byte >= 0x80 || strchr(" .-_+,=", *byte))
            fputc(*byte, to);
        else
            fprintf(to, "\\%03o", *byte);
    fputs("\"\n", to);
}

static void put_label(FILE *to, const ws_picture_layout_t *layout, const char *text, double x_dots,
                      double y_dots, const char *manner) {
    ws_caption_put(to, "set label", text);
    fprintf(to, " at screen %.4f, screen %.4f %s noenhanced front\n", x_dots / layout->width_dots,
            1 - y_dots / layout->height_dots, manner);
}

// They are labels, since gnuplot's own would be pushed out by long numbers, know nothing of the
// strip, and do not wrap.
static void put_captions(FILE *to, const ws_picture_layout_t *layout) {
    fputs("\n# The title, and the labels of the axes\n", to);
    for (size_t i = 0; i < layout->title.count; i++)
        put_label(to, layout, layout->title.items[i], layout->title_x_dots,
                  layout->title_y_dots + (double)i * WS_LINE_DOTS, "center");
    for (size_t i = 0; i < layout->x_label.count; i++)
        put_label(to, layout, layout->x_label.items[i],
                  layout->plot.x_dots + layout->plot.width_dots / 2,
                  layout->x_label_y_dots + (double)i * WS_LINE_DOTS, "center");
    for (size_t i = 0; i < layout->y_label.count; i++)
        put_label(to, layout, layout->y_label.items[i],
                  layout->y_label_x_dots + (double)i * WS_LINE_DOTS, layout->y_label_y_dots,
                  "center rotate by 90");
}

static void put_legend(FILE *to, const ws_picture_layout_t *layout) {
    const ws_box_t *box = &layout->legend.box;
    fputs("\n# The legend. The command plot names and places its entries.\n"
          "set key at screen 0, screen 1 left top Left reverse samplen 2 noenhanced\n",
          to);
    if (layout->is_legend_inside && box->height_dots > 0)
        fprintf(to,
                "set object rectangle from screen %.4f, screen %.4f to screen %.4f, screen %.4f "
                "back fillcolor 'white' fillstyle solid noborder\n",
                box->x_dots / layout->width_dots, 1 - box->y_dots / layout->height_dots,
                (box->x_dots + box->width_dots) / layout->width_dots,
                1 - (box->y_dots + box->height_dots) / layout->height_dots);
    for (size_t i = 0; i < WS_COUNT_OF(layout->legend.entries); i++) {
        const ws_legend_entry_t *entry = &layout->legend.entries[i];
        for (size_t line = 1; line < entry->lines.count; line++)
            put_label(to, layout, entry->lines.items[line], box->x_dots + entry->x_dots,
                      box->y_dots + entry->y_dots + (double)line * WS_LINE_DOTS, "left");
    }
}

static void put_axes(FILE *to, const ws_picture_layout_t *layout, ws_medium_t medium) {
    const ws_chart_t *chart = layout->map.chart;
    const ws_box_t *plot = &layout->plot;
    fprintf(to,
            "\n# The axes\nset lmargin at screen %.4f\nset rmargin at screen %.4f\nset tmargin at "
            "screen %.4f\nset bmargin at screen %.4f\n",
            plot->x_dots / layout->width_dots,
            (plot->x_dots + plot->width_dots) / layout->width_dots,
            1 - plot->y_dots / layout->height_dots,
            1 - (plot->y_dots + plot->height_dots) / layout->height_dots);
    fputs("set grid xtics ytics back linetype 1 linecolor '#dddddd'\nset tics nomirror out scale "
          "0.5,0.25\n"
          "set border back linecolor '#555555'\nset tics textcolor 'black'\nset errorbars 0.6\nset "
          "clip two\n",
          to);
    const ws_axis_view_t x = ws_picture_axis(layout, 'x'), y = ws_picture_axis(layout, 'y');
    ws_axis_put_range(to, &x);
    if (chart->category_count > 0)
        ws_put_categories(to, chart, WS_CATEGORY_CHARACTERS,
                          ws_turned_category_height_dots(chart, plot->width_dots) > 0);
    else
        ws_axis_put_ticks(to, &x);
    ws_axis_put_range(to, &y);
    ws_axis_put_ticks(to, &y);
    const int strip_dots = layout->strip_dots;
    const int lift_dots = medium == WS_SVG ? 5 : 2; // gnuplot leaves a wide gap above the numbers
    fprintf(to, "set xtics offset 0, graph %.4f\n", (lift_dots - strip_dots) / plot->height_dots);
    if (strip_dots > 0)
        ws_strip_put(to, &layout->map, plot->height_dots, !layout->is_fixed);
}

static void put_picture(FILE *to, const ws_chart_t *chart, const ws_canvas_t *canvas,
                        const char *output) {
    ws_picture_layout_t layout;
    ws_picture_lay_out(&layout, chart, canvas);
    fputs("set encoding utf8\n", to);
    put_terminal(to, &layout, canvas);
    if (output)
        put_output(to, output);
    put_axes(to, &layout, canvas->medium);
    put_captions(to, &layout);
    put_legend(to, &layout);
    ws_put_requirements(to, &layout);
    ws_put_data_blocks(to, &layout.map);
    ws_put_limit_blocks(to, &layout.map, 0);
    fputc('\n', to);
    ws_put_plot_clauses(to, &layout);
    ws_picture_layout_clear(&layout);
}

void ws_script_write(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas) {
    if (canvas.medium == WS_TEXT)
        ws_terminal_script_write(to, chart, &canvas);
    else
        put_picture(to, chart, &canvas, NULL);
}

void ws_script_write_for_user(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas,
                              const char *picture_name) {
    fputs("# Written by wavesweep " WS_VERSION
          ". It holds its data; run it with gnuplot 5.2 or later.\n",
          to);
    put_picture(to, chart, &canvas, picture_name);
    fputs("unset output\n", to);
}
