#include "report/plot/plot_clauses.h"

#include "common/memory.h"
#include "report/plot/limits/drawing.h"
#include "report/plot/styles.h"

#include <math.h>

enum { MARKERS_PER_LINE = 8 };

#define NEXT " \\\n  , "
#define THEORY_STYLE "with lines linewidth 1.2 dashtype (2,4)"
#define BOUND_STYLE "with points pointtype 10 pointsize 1.3*marker"
#define SHARED_BOUND_STYLE "with points pointtype 11 pointsize 1.3*marker linecolor '#808080'"

// Each entry is placed by the layout, since gnuplot's own legend cannot wrap a name.
static void put_title(FILE *to, const ws_picture_layout_t *layout, size_t index) {
    const ws_legend_entry_t *entry = &layout->legend.entries[index];
    if (entry->lines.count == 0) {
        fputs(" notitle", to);
        return;
    }
    ws_caption_put(to, " title", entry->lines.items[0]);
    fprintf(to, " at screen %.4f, screen %.4f",
            (layout->legend.box.x_dots + entry->x_dots) / layout->width_dots,
            1 - (layout->legend.box.y_dots + entry->y_dots) / layout->height_dots);
}

static void put_bars(FILE *to, size_t index) {
    fprintf(to, NEXT "$marks%zu using 1:2:3:4 with yerrorbars pointtype 0 linecolor '#%s' notitle",
            index, ws_style_of(index).colour);
}

static void put_backdrop(FILE *to, const ws_bound_map_t *map, size_t index) {
    const ws_chart_t *chart = map->chart;
    const ws_style_t style = ws_style_of(index);
    const size_t count = ws_part_count(map, index, WS_MARKS);
    if (ws_has_band(map, index))
        fprintf(to, // the more bands, the fainter, since they add up
                NEXT "$band%zu using 1:2:3 with filledcurves fillstyle transparent solid %.2f"
                     " noborder linecolor '#%s' notitle",
                index, fmax(0.06, fmin(0.17, 1.2 / (double)chart->curve_count)), style.colour);
    else if (chart->kind == WS_CHART_OF_POINTS && count > 0)
        put_bars(to, index);
    if (chart->curves[index].share_left_of_axis > 0)
        fprintf(to, NEXT "$zeros%zu with lines linewidth 1.5 dashtype %d linecolor '#%s' notitle",
                index, style.dashes, style.colour);
    if (ws_part_count(map, index, WS_SHARED_BOUNDS) > 0)
        fprintf(to, NEXT "$shared%zu using 1:2 " SHARED_BOUND_STYLE " notitle", index);
    if (ws_part_count(map, index, WS_CLOSED_FORM) > 0)
        fprintf(to, NEXT "$theory%zu using 1:2 " THEORY_STYLE " linecolor '#%s' notitle", index,
                style.colour);
}

static void put_source(FILE *to, const ws_bound_map_t *map, size_t index) {
    if (ws_part_count(map, index, WS_MARKS) > 0)
        fprintf(to, NEXT "$marks%zu using 1:2", index);
    else
        fputs(NEXT "NaN", to); // for the legend
}

static void put_curve(FILE *to, const ws_picture_layout_t *layout, size_t index) {
    const ws_bound_map_t *map = &layout->map;
    const ws_chart_t *chart = map->chart;
    const ws_style_t style = ws_style_of(index);
    const size_t count = ws_part_count(map, index, WS_MARKS);
    const bool is_dense =
        count > (chart->kind == WS_CHART_OF_POINTS ? 4 : 1) * (size_t)MARKERS_PER_LINE;
    put_source(to, map, index);
    fprintf(to, " with %s linecolor '#%s' pointtype %d pointsize marker",
            chart->category_count ? "points" : "linespoints linewidth 1.5", style.colour,
            style.marker);
    if (chart->category_count == 0) // the curves space their markers differently, to overlap less
        fprintf(to, " dashtype %d pointinterval %zu", style.dashes,
                is_dense ? 1 + count / (MARKERS_PER_LINE + index % 4) : 1);
    put_title(to, layout, index);
    if (ws_part_count(map, index, WS_BOUNDS) > 0)
        fprintf(to, NEXT "$bounds%zu using 1:2 " BOUND_STYLE " linecolor '#%s' notitle", index,
                style.colour);
}

// An overlay's markers are open, since they often lie on a curve's own, which must show through.
static void put_overlay(FILE *to, const ws_picture_layout_t *layout, size_t index) {
    static const int OPEN_MARKERS[] = {2, 1, 8, 6, 14, 12, 3, 4};
    const ws_chart_t *chart = layout->map.chart;
    const size_t nth = index - chart->curve_count;
    const ws_marks_t *marks = &chart->overlays[nth].marks;
    bool has_intervals = false;
    for (size_t i = 0; i < marks->count; i++)
        has_intervals |=
            ws_is_shown(chart, &marks->items[i]) && marks->items[i].low < marks->items[i].high;
    if (has_intervals)
        put_bars(to, index);
    put_source(to, &layout->map, index);
    fprintf(to, " with points linewidth 1.5 linecolor '#%s' pointtype %d pointsize 1.3*marker",
            ws_style_of(index).colour, OPEN_MARKERS[nth % WS_COUNT_OF(OPEN_MARKERS)]);
    put_title(to, layout, index);
}

void ws_put_plot_clauses(FILE *to, const ws_picture_layout_t *layout) {
    static const char *const SAMPLES[WS_PART_COUNT] = {
        [WS_BOUNDS] = BOUND_STYLE " linecolor 'black'",
        [WS_SHARED_BOUNDS] = SHARED_BOUND_STYLE,
        [WS_CLOSED_FORM] = THEORY_STYLE " linecolor 'black'"};
    const ws_chart_t *chart = layout->map.chart;
    fputs("plot NaN notitle", to);
    for (size_t i = 0; i < chart->curve_count; i++)
        put_backdrop(to, &layout->map, i);
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (ws_is_limit_in_frame(&layout->map, i)) {
            fputs(NEXT, to);
            ws_put_limit_clause(to, chart, i);
            put_title(to, layout, WS_FIRST_LIMIT_ENTRY + i);
        }
    for (size_t i = 0; i < ws_chart_set_count(chart); i++)
        (i < chart->curve_count ? put_curve : put_overlay)(to, layout, i);
    for (size_t part = WS_BOUNDS; part < WS_PART_COUNT; part++)
        if (layout->legend.entries[WS_MAX_CURVES + part].lines.count > 0) {
            fprintf(to, NEXT "NaN %s", SAMPLES[part]);
            put_title(to, layout, WS_MAX_CURVES + part);
        }
    fputc('\n', to);
}
