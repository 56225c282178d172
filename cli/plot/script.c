#include "cli/plot/script.h"

#include "cli/plot/captions.h"
#include "cli/plot/frame.h"
#include "common/memory.h"
#include "common/text.h"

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
    SAMPLE_WIDTH = 60, // of a legend's entry, with the gaps
};

enum {
    LEGEND_CHARACTERS = sizeof(ws_caption_t), // any part of a label may be what tells it apart
    X_LABEL_CHARACTERS = 72,
    Y_LABEL_CHARACTERS = 54,
    CATEGORY_CHARACTERS = 28,
    MARKERS_PER_LINE = 8
};

// Okabe and Ito's, without the yellow. The two counts have no common factor, so no two curves have
// both alike. The triangle that points down is kept for upper bounds.
static const char *const COLOURS[] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                      "e69f00", "56b4e9", "000000"};
static const int MARKERS[] = {7, 4, 9, 12, 5, 6, 13, 8, 2, 15, 1, 14};
static const int DASHES[] = {1, 2, 4, 5, 3}; // for those that repeat a marker
enum { BOUND_MARKER = 10 };

static const char LETTERS[WS_MAX_CURVES + 1] =
    "ox*#@%&=abcdefghijklmnpqrstuwyzABCDEFGHIJKLMNOPQRSTUWXYZ1234";
static const char THEORY_STYLE[] = "with lines linewidth 1.2 dashtype (2,4)";
static const char THEORY[] = "closed form", BOUND[] = "no errors: upper bound";

typedef enum { MARKS, BOUNDS, CLOSED_FORM, PARTS } part_t;

static bool belongs(const ws_chart_t *chart, const ws_mark_t *mark, part_t part) {
    return part == BOUNDS ? ws_is_bound(chart, mark) : ws_is_shown(chart, mark);
}

static size_t count_of(const ws_chart_t *chart, size_t index, part_t part) {
    const ws_curve_t *curve = &chart->curves[index];
    const ws_marks_t *marks = part == CLOSED_FORM ? &curve->theory : &curve->marks;
    size_t count = 0;
    for (size_t i = 0; i < marks->count; i++)
        count += belongs(chart, &marks->items[i], part);
    return count;
}

typedef struct {
    size_t entries;
    int width;
    bool has_theory, has_bounds;
} legend_t;

static void add_entry(legend_t *legend, bool is_there, const char *text) {
    if (!is_there)
        return;
    legend->entries++;
    legend->width =
        WS_MAX(legend->width, ws_caption_width(ws_caption_shorten(text, LEGEND_CHARACTERS).text));
}

static legend_t legend_of(const ws_chart_t *chart) {
    legend_t legend = {0};
    for (const ws_curve_t *curve = chart->curves; curve < chart->curves + chart->curve_count;
         curve++) {
        add_entry(&legend, *curve->label.text, curve->label.text);
        legend.has_theory |= curve->theory.count > 0;
        legend.has_bounds |= count_of(chart, (size_t)(curve - chart->curves), BOUNDS) > 0;
    }
    add_entry(&legend, legend.has_theory, THEORY);
    add_entry(&legend, legend.has_bounds, BOUND);
    return legend;
}

// 0 unless the names must be turned to fit.
static int turned_category_height(const ws_chart_t *chart) {
    int width = 0;
    for (size_t i = 0; i < chart->category_count; i++)
        width = WS_MAX(
            width, ws_caption_width(
                       ws_caption_shorten(chart->categories[i].text, CATEGORY_CHARACTERS).text));
    return (width + FONT_SIZE) * (int)chart->category_count > PLOT_WIDTH ? width : 0;
}

static void set_picture(FILE *to, const ws_chart_t *chart, ws_medium_t medium) {
    const legend_t legend = legend_of(chart);
    const int plot_width = WS_MAX((int)PLOT_WIDTH, (int)chart->category_count * LINE_HEIGHT);
    const int plot_height = WS_MAX((int)PLOT_HEIGHT, (int)legend.entries * LINE_HEIGHT);
    const int bottom = BOTTOM + turned_category_height(chart);
    ws_caption_t title[WS_MAX_CAPTION_LINES];
    const int title_lines = ws_caption_wrap(chart->title.text, plot_width + 40, title);
    const int top = TOP + WS_MAX(title_lines - 1, 0) * LINE_HEIGHT;
    const double height = top + plot_height + bottom;
    const double width =
        LEFT + plot_width + 30 + (legend.entries ? SAMPLE_WIDTH + legend.width : 0);
    // The factors give the same picture in each, and a PNG twice the pixels.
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

// Curves with categories stand side by side.
static double shift_of(const ws_chart_t *chart, size_t curve) {
    const double count = (double)chart->curve_count;
    return chart->category_count ? ((double)curve - (count - 1) / 2) * fmin(0.12, 0.7 / count) : 0;
}

// Columns: x, y, low, high. gnuplot can crash on a block without data, so none is plotted.
static void put_data(FILE *to, const ws_chart_t *chart, size_t index, ws_frame_t frame) {
    const ws_curve_t *curve = &chart->curves[index];
    for (part_t part = MARKS; part < PARTS; part++) {
        const ws_marks_t *marks = part == CLOSED_FORM ? &curve->theory : &curve->marks;
        fprintf(to, "$%s%zu << END\n", (const char *[]){"marks", "bounds", "theory"}[part], index);
        for (size_t i = 0; i < marks->count; i++) {
            const ws_mark_t *mark = &marks->items[i];
            const double y = part == BOUNDS ? mark->high : mark->y;
            if (belongs(chart, mark, part))
                fprintf(to, "%.10g %.10g %.10g %.10g\n", mark->x + shift_of(chart, index), y,
                        fmax(isnan(mark->low) ? y : mark->low, frame.y.low),
                        fmin(isnan(mark->high) ? y : mark->high, frame.y.high));
        }
        fputs("END\n", to);
    }
}

static void plot_in_text(FILE *to, const ws_chart_t *chart) {
    for (size_t i = 0; chart->category_count == 0 && i < chart->curve_count; i++)
        if (count_of(chart, i, MARKS) > 1)
            fprintf(to, ", $marks%zu with lines linetype 0", i);
    for (size_t i = 0; i < chart->curve_count; i++) {
        if (count_of(chart, i, BOUNDS) > 0)
            fprintf(to, ", $bounds%zu with points pointtype 'v'", i);
        if (count_of(chart, i, MARKS) > 0)
            fprintf(to, ", $marks%zu with points pointtype '%c'", i, LETTERS[i]);
    }
}

static void plot_backdrop(FILE *to, const ws_chart_t *chart, size_t index) {
    const char *colour = COLOURS[index % WS_COUNT_OF(COLOURS)];
    const size_t count = count_of(chart, index, MARKS);
    if (chart->kind == WS_CHART_OF_POINTS && count > 1 && chart->category_count == 0)
        fprintf(to, // the more bands, the fainter, since they add up
                ", $marks%zu using 1:3:4 with filledcurves fillstyle transparent solid %.2f"
                " noborder linecolor '#%s' notitle",
                index, fmax(0.06, fmin(0.17, 1.2 / (double)chart->curve_count)), colour);
    else if (chart->kind == WS_CHART_OF_POINTS && count > 0)
        fprintf(to, ", $marks%zu using 1:2:3:4 with yerrorbars pointtype 0 linecolor '#%s' notitle",
                index, colour);
    if (count_of(chart, index, CLOSED_FORM) > 0)
        fprintf(to, ", $theory%zu using 1:2 %s linecolor '#%s' notitle", index, THEORY_STYLE,
                colour);
}

static void plot_curve(FILE *to, const ws_chart_t *chart, size_t index, double marker_size) {
    const char *colour = COLOURS[index % WS_COUNT_OF(COLOURS)];
    const size_t count = count_of(chart, index, MARKS);
    const bool is_dense =
        count > (chart->kind == WS_CHART_OF_POINTS ? 4 : 1) * (size_t)MARKERS_PER_LINE;
    if (count > 0)
        fprintf(to, ", $marks%zu using 1:2", index);
    else
        fputs(", NaN", to); // for the legend
    fprintf(to, " with %s linecolor '#%s' pointtype %d pointsize %g",
            chart->category_count ? "points" : "linespoints linewidth 1.5", colour,
            MARKERS[index % WS_COUNT_OF(MARKERS)], marker_size);
    if (chart->category_count == 0) // each at its own interval, so that they do not all meet
        fprintf(to, " dashtype %d pointinterval %zu", DASHES[index / WS_COUNT_OF(MARKERS)],
                is_dense ? 1 + count / (MARKERS_PER_LINE + index % 4) : 1);
    ws_caption_put(to, " title", chart->curves[index].label.text, LEGEND_CHARACTERS);
    if (count_of(chart, index, BOUNDS) > 0)
        fprintf(
            to,
            ", $bounds%zu using 1:2 with points linecolor '#%s' pointtype %d pointsize %g notitle",
            index, colour, BOUND_MARKER, 1.3 * marker_size);
}

static void plot_in_colour(FILE *to, const ws_chart_t *chart, ws_medium_t medium) {
    const double marker_size = medium == WS_SVG ? 0.8 : medium == WS_PNG ? 2 : 0.75;
    for (size_t i = 0; i < chart->curve_count; i++)
        plot_backdrop(to, chart, i);
    for (size_t i = 0; i < chart->curve_count; i++)
        plot_curve(to, chart, i, marker_size);
    const legend_t legend = legend_of(chart);
    if (legend.has_theory)
        fprintf(to, ", NaN %s linecolor 'black' title '%s'", THEORY_STYLE, THEORY);
    if (legend.has_bounds)
        fprintf(to, ", NaN with points linecolor 'black' pointtype %d pointsize %g title '%s'",
                BOUND_MARKER, 1.3 * marker_size, BOUND);
}

void ws_script_write(FILE *to, const ws_chart_t *chart, ws_canvas_t canvas) {
    const bool is_text = canvas.medium == WS_TEXT;
    const ws_frame_t frame = ws_frame_of(chart);
    fputs("set encoding utf8\n", to);
    if (is_text) {
        fprintf(to,
                "set terminal dumb nofeed noenhanced size %d,%d\nunset key\nset border 3\n"
                "set tics nomirror scale 0\n",
                canvas.columns, canvas.rows);
    } else {
        set_picture(to, chart, canvas.medium);

        // At the edge, since a ylabel would be pushed out by long numbers.
        ws_caption_put(to, "set label", chart->y_label.text, Y_LABEL_CHARACTERS);
        fputs(" at screen 0, graph 0.5 center rotate by 90 offset character 2, 0 noenhanced\n", to);
    }
    ws_caption_put(to, "set xlabel", chart->x_label.text, X_LABEL_CHARACTERS);
    fputs(" noenhanced\n", to);
    set_axis(to, 'x', frame.x, chart->is_log_x, is_text);
    set_axis(to, 'y', frame.y, chart->is_log_y, is_text);
    if (chart->category_count > 0)
        set_categories(to, chart, canvas);
    for (size_t i = 0; i < chart->curve_count; i++)
        put_data(to, chart, i, frame);
    fputs("plot NaN notitle", to);
    if (is_text)
        plot_in_text(to, chart);
    else
        plot_in_colour(to, chart, canvas.medium);
    fputs("\n", to);
}

void ws_print_text_legend(FILE *to, const ws_chart_t *chart) {
    for (size_t i = 0; i < chart->curve_count; i++)
        if (*chart->curves[i].label.text)
            fprintf(to, "  %c  %s\n", LETTERS[i], chart->curves[i].label.text);
    if (legend_of(chart).has_bounds)
        fprintf(to, "  v  %s\n", BOUND);
}
