#include "report/plot/script.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/bounds.h"
#include "report/plot/captions.h"

#include <math.h>
#include <string.h>

// In the pixels of an SVG.
enum {
    PLOT_WIDTH = 600,
    PLOT_HEIGHT = 420,
    LEFT = 104,
    TOP = 44,
    BOTTOM = 62,
    FONT_SIZE = 13,
    LINE_HEIGHT = 20,
    STRIP_ROW_HEIGHT = 15,
    SAMPLE_WIDTH = 60, // of a legend's entry, with the gaps
};

enum {
    LEGEND_CHARACTERS = sizeof(ws_caption_t), // any part of a label may be what tells it apart
    X_LABEL_CHARACTERS = 72,
    Y_LABEL_CHARACTERS = 54,
    CATEGORY_CHARACTERS = 28,
    MARKERS_PER_LINE = 8
};

// The colours are Okabe and Ito's, without the yellow. The counts of colours and of markers have no
// common factor, so no two curves share both. The triangle that points down is kept for upper
// bounds.
static const char *const COLOURS[] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                      "e69f00", "56b4e9", "000000"};
static const int MARKERS[] = {7, 4, 9, 12, 5, 6, 13, 8, 2, 15, 1, 14};
static const int DASHES[] = {1, 2, 4, 5, 3}; // for those that repeat a marker
enum { BOUND_MARKER = 10, SHARED_BOUND_MARKER = 11 };

static const char LETTERS[WS_MAX_CURVES + 1] =
    "ox*#@%&=abcdefghijklmnpqrstuwyzABCDEFGHIJKLMNOPQRSTUWXYZ1234";
static const char THEORY_STYLE[] = "with lines linewidth 1.2 dashtype (2,4)";
static const char THEORY[] = "closed form", BOUND[] = "no errors: upper bound";
static const char SHARED_BOUND[] = "no errors: upper bound of several", SHARED_COLOUR[] = "808080";

typedef enum { MARKS, BOUNDS, SHARED_BOUNDS, CLOSED_FORM, PARTS } part_t;

static bool belongs(const ws_bound_map_t *map, size_t index, const ws_mark_t *mark, part_t part) {
    if (part != BOUNDS && part != SHARED_BOUNDS)
        return ws_is_shown(map->chart, mark);
    return ws_is_bound(map->chart, mark) &&
           ws_is_bound_shared(map, index, mark) == (part == SHARED_BOUNDS);
}

static size_t count_of(const ws_bound_map_t *map, size_t index, part_t part) {
    const ws_curve_t *curve = &map->chart->curves[index];
    const ws_marks_t *marks = part == CLOSED_FORM ? &curve->theory : &curve->marks;
    if (part == CLOSED_FORM && !ws_is_line_in_frame(map->chart, map->frame, marks))
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < marks->count; i++)
        count += belongs(map, index, &marks->items[i], part);
    return count;
}

static bool has_any(const ws_bound_map_t *map, part_t part) {
    for (size_t i = 0; i < map->chart->curve_count; i++)
        if (count_of(map, i, part) > 0)
            return true;
    return false;
}

static bool has_bounds(const ws_bound_map_t *map, size_t index) {
    return count_of(map, index, BOUNDS) + count_of(map, index, SHARED_BOUNDS) > 0;
}

// Returns the height of the strip "no errors" under the plot. It is 0 if the colour of each bound's
// triangle is enough to tell its curve.
static int strip_height(const ws_bound_map_t *map) {
    if (map->chart->curve_count <= WS_COUNT_OF(COLOURS) && !has_any(map, SHARED_BOUNDS))
        return 0;
    int rows = 0;
    for (size_t i = 0; i < map->chart->curve_count; i++)
        rows += has_bounds(map, i);
    return rows > 0 ? (rows + 1) * STRIP_ROW_HEIGHT : 0;
}

typedef struct {
    size_t entries;
    int width;
} legend_t;

static void add_entry(legend_t *legend, bool is_there, const char *text) {
    if (!is_there)
        return;
    legend->entries++;
    legend->width =
        WS_MAX(legend->width, ws_caption_width(ws_caption_shorten(text, LEGEND_CHARACTERS).text));
}

static legend_t legend_of(const ws_bound_map_t *map) {
    legend_t legend = {0};
    for (size_t i = 0; i < map->chart->curve_count; i++)
        add_entry(&legend, *map->chart->curves[i].label.text, map->chart->curves[i].label.text);
    add_entry(&legend, has_any(map, CLOSED_FORM), THEORY);
    add_entry(&legend, has_any(map, BOUNDS), BOUND);
    add_entry(&legend, has_any(map, SHARED_BOUNDS), SHARED_BOUND);
    return legend;
}

// Returns the height of the categories' names if they must be turned upright to fit, or else 0.
static int turned_category_height(const ws_chart_t *chart) {
    int width = 0;
    for (size_t i = 0; i < chart->category_count; i++)
        width = WS_MAX(
            width, ws_caption_width(
                       ws_caption_shorten(chart->categories[i].text, CATEGORY_CHARACTERS).text));
    return (width + FONT_SIZE) * (int)chart->category_count > PLOT_WIDTH ? width : 0;
}

static double marker_size_in(ws_medium_t medium) {
    return medium == WS_SVG ? 0.8 : medium == WS_PNG ? 2 : 0.75;
}

// A row ends with the value of its bounds, which tells the curve's triangle from others at that x.
static void set_strip_row(FILE *to, const ws_chart_t *chart, size_t index, double graph_y,
                          double marker_size) {
    const ws_marks_t *marks = &chart->curves[index].marks;
    ws_range_t bounds = {INFINITY, 0};
    for (const ws_mark_t *mark = marks->items; mark < marks->items + marks->count; mark++) {
        if (!ws_is_bound(chart, mark))
            continue;
        bounds = (ws_range_t){fmin(bounds.low, mark->high), fmax(bounds.high, mark->high)};
        fprintf(to,
                "set label '' at first %.10g, graph %g point pointtype %d pointsize %g linecolor "
                "'#%s'\n",
                mark->x + ws_shift_of(chart, index), graph_y, MARKERS[index % WS_COUNT_OF(MARKERS)],
                marker_size, COLOURS[index % WS_COUNT_OF(COLOURS)]);
    }
    fprintf(to, "set label '%s %.1e", bounds.high > 1.01 * bounds.low ? "bounds" : "bound",
            bounds.low);
    if (bounds.high > 1.01 * bounds.low)
        fprintf(to, " to %.1e", bounds.high);
    fprintf(to, "' at graph 1.02, %g left\n", graph_y);
}

// Between the plot and the numbers of its x axis, each curve with bounds has a row, with its own
// marker under each of them. So bounds in one place are told apart, and none is moved.
static void set_strip(FILE *to, const ws_bound_map_t *map, ws_medium_t medium, double plot_height) {
    const double bottom = -strip_height(map) / plot_height;
    fprintf(to,
            "set object rectangle from graph 0, 0 to graph 1, %g behind noclip fillcolor '#f2f2f2' "
            "fillstyle solid noborder\n",
            bottom);
    fprintf(to, "set label 'no errors' at graph 0, %g right offset character -1, 0\n", bottom / 2);
    fprintf(to, "set xtics offset 0, graph %g\n", bottom);
    int row = 0;
    for (size_t i = 0; i < map->chart->curve_count; i++)
        if (has_bounds(map, i))
            set_strip_row(to, map->chart, i, -(++row) * STRIP_ROW_HEIGHT / plot_height,
                          marker_size_in(medium));
}

static void set_picture(FILE *to, const ws_bound_map_t *map, ws_medium_t medium) {
    const ws_chart_t *chart = map->chart;
    const legend_t legend = legend_of(map);
    const int plot_width = WS_MAX((int)PLOT_WIDTH, (int)chart->category_count * LINE_HEIGHT);
    const int plot_height = WS_MAX((int)PLOT_HEIGHT, (int)legend.entries * LINE_HEIGHT);
    const int bottom = BOTTOM + strip_height(map) + turned_category_height(chart);
    ws_caption_t title[WS_MAX_CAPTION_LINES];
    const int title_lines = ws_caption_wrap(chart->title.text, plot_width + 40, title);
    const int top = TOP + WS_MAX(title_lines - 1, 0) * LINE_HEIGHT;
    const double height = top + plot_height + bottom;
    const double width =
        LEFT + plot_width + 30 + (legend.entries ? SAMPLE_WIDTH + legend.width : 0);
    // The factors make the picture look the same in each medium. A PNG gets twice the pixels.
    if (medium == WS_SVG)
        fprintf(to, "set terminal svg size %.0f,%.0f font 'DejaVu Sans,Verdana,sans-serif,%d'",
                width, height, FONT_SIZE);
    else if (medium == WS_PNG)
        fprintf(to, "set terminal pngcairo size %.0f,%.0f font 'DejaVu Sans,%g' linewidth 2",
                2 * width, 2 * height, 1.5 * FONT_SIZE);
    else
        fprintf(to, "set terminal pdfcairo size %gin,%gin font 'DejaVu Sans,%g' linewidth 1.2",
                width / 96, height / 96, 1.08 * FONT_SIZE);
    fprintf(to, " background 'white'\nset lmargin at screen %g\nset rmargin at screen %g\n",
            LEFT / width, (LEFT + plot_width) / width);
    fprintf(to, "set tmargin at screen %g\nset bmargin at screen %g\n", 1 - top / height,
            bottom / height);
    fprintf(
        to,
        "set key at screen %g,%g left top Left reverse samplen 4 noenhanced vertical maxcols 1\n",
        (LEFT + plot_width + 12) / width, 1 - top / height);
    for (int line = 0; line < title_lines; line++) {
        ws_caption_put(to, "set label", title[line].text, sizeof title[line].text);
        fprintf(to, " at graph 0.5, screen %g center noenhanced\n",
                1 - (TOP / 2.0 + line * LINE_HEIGHT) / height);
    }
    fputs("set grid xtics ytics back linetype 1 linecolor '#dddddd'\nset tics nomirror out scale "
          "0.5,0.25\n"
          "set border back linecolor '#555555'\nset tics textcolor 'black'\nset errorbars 0.6\n",
          to);
    if (strip_height(map) > 0)
        set_strip(to, map, medium, plot_height);
}

static void set_axis(FILE *to, char axis, ws_range_t range, bool is_log, bool is_text) {
    fprintf(to, "set %crange [%.17g:%.17g]\n", axis, range.low, range.high);
    if (!is_log)
        fprintf(to, "set format %c '%%g'\n", axis);
    else
        fprintf(to, "set logscale %c\nset format %c '%s'\n", axis, axis,
                axis == 'x' ? "%g"
                : is_text   ? "1e%L"
                            : "10^{%L}");
    if (is_log && is_text)
        fprintf(to, "unset m%ctics\n", axis);
}

static void set_categories(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas) {
    const bool is_text = canvas.medium == WS_TEXT;
    const size_t room = is_text
                            ? WS_MAX((size_t)canvas.columns / (chart->category_count + 1), 7) - 2
                            : CATEGORY_CHARACTERS;
    fputs("set xtics (", to);
    for (size_t i = 0; i < chart->category_count; i++) {
        // A tick's label is a format.
        const ws_caption_t name = ws_caption_shorten(chart->categories[i].text, room);
        ws_caption_t format = {""};
        for (const char *byte = name.text; *byte; byte++)
            ws_text_append(format.text, sizeof format.text, "%s%c", *byte == '%' ? "%" : "", *byte);
        ws_caption_put(to, i ? "," : "", format.text, sizeof format.text);
        fprintf(to, " %zu", i);
    }
    fprintf(to, ") noenhanced%s\n",
            !is_text && turned_category_height(chart) ? " rotate by 90 right" : "");
}

// Columns: x, y, low, high. gnuplot can crash on a block without data, so none is plotted.
static void put_data(FILE *to, const ws_bound_map_t *map, size_t index) {
    const ws_chart_t *chart = map->chart;
    const ws_curve_t *curve = &chart->curves[index];
    for (part_t part = MARKS; part < PARTS; part++) {
        const ws_marks_t *marks = part == CLOSED_FORM ? &curve->theory : &curve->marks;
        fprintf(to, "$%s%zu << END\n",
                (const char *[]){"marks", "bounds", "shared", "theory"}[part], index);
        for (size_t i = 0; i < marks->count; i++) {
            const ws_mark_t *mark = &marks->items[i];
            const double y = ws_is_bound(chart, mark) ? mark->high : mark->y;
            if (belongs(map, index, mark, part))
                fprintf(to, "%.10g %.10g %.10g %.10g\n", mark->x + ws_shift_of(chart, index), y,
                        fmax(isnan(mark->low) ? y : mark->low, map->frame.y.low),
                        fmin(isnan(mark->high) ? y : mark->high, map->frame.y.high));
        }
        fputs("END\n", to);
    }
    // What lies left of the axis comes in from its edge, as a level line without markers.
    if (curve->share_left_of_axis > 0)
        fprintf(to, "$zeros%zu << END\n%.10g %.10g\n%.10g %.10g\nEND\n", index, map->frame.x.low,
                curve->share_left_of_axis,
                curve->marks.count > 0 ? curve->marks.items[0].x : map->frame.x.high,
                curve->share_left_of_axis);
}

static void plot_in_text(FILE *to, const ws_bound_map_t *map) {
    const ws_chart_t *chart = map->chart;
    for (size_t i = 0; chart->category_count == 0 && i < chart->curve_count; i++) {
        if (count_of(map, i, MARKS) > 1)
            fprintf(to, ", $marks%zu with lines linetype 0", i);
        if (chart->curves[i].share_left_of_axis > 0)
            fprintf(to, ", $zeros%zu with lines linetype 0", i);
    }
    for (size_t i = 0; i < chart->curve_count; i++) {
        if (count_of(map, i, BOUNDS) > 0)
            fprintf(to, ", $bounds%zu with points pointtype 'v'", i);
        if (count_of(map, i, SHARED_BOUNDS) > 0)
            fprintf(to, ", $shared%zu with points pointtype 'v'", i);
        if (count_of(map, i, MARKS) > 0)
            fprintf(to, ", $marks%zu with points pointtype '%c'", i, LETTERS[i]);
    }
}

static void plot_backdrop(FILE *to, const ws_bound_map_t *map, size_t index, double marker_size) {
    const ws_chart_t *chart = map->chart;
    const char *colour = COLOURS[index % WS_COUNT_OF(COLOURS)];
    const size_t count = count_of(map, index, MARKS);
    if (chart->kind == WS_CHART_OF_POINTS && count > 1 && chart->category_count == 0)
        fprintf(to, // the more bands, the fainter, since they add up
                ", $marks%zu using 1:3:4 with filledcurves fillstyle transparent solid %.2f"
                " noborder linecolor '#%s' notitle",
                index, fmax(0.06, fmin(0.17, 1.2 / (double)chart->curve_count)), colour);
    else if (chart->kind == WS_CHART_OF_POINTS && count > 0)
        fprintf(to, ", $marks%zu using 1:2:3:4 with yerrorbars pointtype 0 linecolor '#%s' notitle",
                index, colour);
    if (chart->curves[index].share_left_of_axis > 0)
        fprintf(to, ", $zeros%zu with lines linewidth 1.5 dashtype %d linecolor '#%s' notitle",
                index, DASHES[index / WS_COUNT_OF(MARKERS)], colour);
    if (count_of(map, index, SHARED_BOUNDS) > 0)
        fprintf(
            to,
            ", $shared%zu using 1:2 with points linecolor '#%s' pointtype %d pointsize %g notitle",
            index, SHARED_COLOUR, SHARED_BOUND_MARKER, 1.3 * marker_size);
    if (count_of(map, index, CLOSED_FORM) > 0)
        fprintf(to, ", $theory%zu using 1:2 %s linecolor '#%s' notitle", index, THEORY_STYLE,
                colour);
}

static void plot_curve(FILE *to, const ws_bound_map_t *map, size_t index, double marker_size) {
    const ws_chart_t *chart = map->chart;
    const char *colour = COLOURS[index % WS_COUNT_OF(COLOURS)];
    const size_t count = count_of(map, index, MARKS);
    const bool is_dense =
        count > (chart->kind == WS_CHART_OF_POINTS ? 4 : 1) * (size_t)MARKERS_PER_LINE;
    if (count > 0)
        fprintf(to, ", $marks%zu using 1:2", index);
    else
        fputs(", NaN", to); // for the legend
    fprintf(to, " with %s linecolor '#%s' pointtype %d pointsize %g",
            chart->category_count ? "points" : "linespoints linewidth 1.5", colour,
            MARKERS[index % WS_COUNT_OF(MARKERS)], marker_size);
    if (chart->category_count == 0) // the curves space their markers differently, to overlap less
        fprintf(to, " dashtype %d pointinterval %zu", DASHES[index / WS_COUNT_OF(MARKERS)],
                is_dense ? 1 + count / (MARKERS_PER_LINE + index % 4) : 1);
    ws_caption_put(to, " title", chart->curves[index].label.text, LEGEND_CHARACTERS);
    if (count_of(map, index, BOUNDS) > 0)
        fprintf(
            to,
            ", $bounds%zu using 1:2 with points linecolor '#%s' pointtype %d pointsize %g notitle",
            index, colour, BOUND_MARKER, 1.3 * marker_size);
}

static void plot_in_colour(FILE *to, const ws_bound_map_t *map, ws_medium_t medium) {
    const ws_chart_t *chart = map->chart;
    const double marker_size = marker_size_in(medium);
    for (size_t i = 0; i < chart->curve_count; i++)
        plot_backdrop(to, map, i, marker_size);
    for (size_t i = 0; i < chart->curve_count; i++)
        plot_curve(to, map, i, marker_size);
    if (has_any(map, CLOSED_FORM))
        fprintf(to, ", NaN %s linecolor 'black' title '%s'", THEORY_STYLE, THEORY);
    if (has_any(map, BOUNDS))
        fprintf(to, ", NaN with points linecolor 'black' pointtype %d pointsize %g title '%s'",
                BOUND_MARKER, 1.3 * marker_size, BOUND);
    if (has_any(map, SHARED_BOUNDS))
        fprintf(to, ", NaN with points linecolor '#%s' pointtype %d pointsize %g title '%s'",
                SHARED_COLOUR, SHARED_BOUND_MARKER, 1.3 * marker_size, SHARED_BOUND);
}

void ws_script_write(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas) {
    const bool is_text = canvas.medium == WS_TEXT;
    ws_bound_map_t map;
    ws_bound_map_fill(&map, chart);
    fputs("set encoding utf8\n", to);
    if (is_text) {
        fprintf(to,
                "set terminal dumb nofeed noenhanced size %d,%d\nunset key\nset border 3\n"
                "set tics nomirror scale 0\n",
                canvas.columns, canvas.rows);
        ws_caption_put(to, "set xlabel", chart->x_label.text, X_LABEL_CHARACTERS);
        fputs(" noenhanced\n", to);
    } else {
        set_picture(to, &map, canvas.medium);

        // At the edges, since a ylabel would be pushed out by long numbers, and an xlabel knows
        // nothing of the strip.
        ws_caption_put(to, "set label", chart->y_label.text, Y_LABEL_CHARACTERS);
        fputs(" at screen 0, graph 0.5 center rotate by 90 offset character 2, 0 noenhanced\n", to);
        ws_caption_put(to, "set label", chart->x_label.text, X_LABEL_CHARACTERS);
        fputs(" at graph 0.5, screen 0 center offset character 0, 1 noenhanced\n", to);
    }
    set_axis(to, 'x', map.frame.x, chart->is_log_x, is_text);
    set_axis(to, 'y', map.frame.y, chart->is_log_y, is_text);
    if (chart->category_count > 0)
        set_categories(to, chart, canvas);
    for (size_t i = 0; i < chart->curve_count; i++)
        put_data(to, &map, i);
    fputs("plot NaN notitle", to);
    if (is_text)
        plot_in_text(to, &map);
    else
        plot_in_colour(to, &map, canvas.medium);
    fputs("\n", to);
}

void ws_print_text_legend(FILE *to, const ws_chart_t *chart) {
    for (size_t i = 0; i < chart->curve_count; i++) {
        if (!*chart->curves[i].label.text)
            continue;
        fprintf(to, "  %c  %s", LETTERS[i], chart->curves[i].label.text);
        ws_print_bound_positions(to, chart, &chart->curves[i].marks); // all have the same letter
        fputc('\n', to);
    }
    ws_bound_map_t map;
    ws_bound_map_fill(&map, chart);
    if (has_any(&map, BOUNDS) || has_any(&map, SHARED_BOUNDS))
        fprintf(to, "  v  %s\n", BOUND);
}
