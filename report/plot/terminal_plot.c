#include "report/plot/terminal_plot.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/axes.h"
#include "report/plot/limits/drawing.h"
#include "report/plot/parts.h"
#include "report/plot/requirement_marks.h"
#include "report/plot/styles.h"
#include "report/wrapping.h"

#include <string.h>

// gnuplot centres the label under the plot, and cuts what does not fit.
static bool does_x_label_fit(const ws_chart_t *chart, const ws_canvas_t *canvas) {
    enum { MARGIN_COLUMNS = 14 };
    return strlen(ws_caption_text(&chart->x_label)) + MARGIN_COLUMNS <= (size_t)canvas->columns;
}

static void put_axis(FILE *to, char name, ws_range_t range, bool is_log) {
    ws_axis_put_range(to, &(ws_axis_view_t){.name = name, .range = range, .is_log = is_log});
    fprintf(to, "set format %c '%s'\n", name, is_log && name == 'y' ? "1e%L" : "%g");
    if (is_log)
        fprintf(to, "unset m%ctics\n", name);
}

static void put_plot(FILE *to, const ws_bound_map_t *map) {
    const ws_chart_t *chart = map->chart;
    fputs("plot NaN notitle", to);
    for (size_t i = 0; chart->category_count == 0 && i < chart->curve_count; i++) {
        if (ws_part_count(map, i, WS_MARKS) > 1)
            fprintf(to, ", $marks%zu with lines linetype 0", i);
        if (chart->curves[i].share_left_of_axis > 0)
            fprintf(to, ", $zeros%zu with lines linetype 0", i);
    }
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (ws_is_limit_in_frame(map, i))
            fprintf(to, ", $limit%zu with points pointtype '%c'", i,
                    ws_limit_letter(&chart->limit_lines[i]));
    for (size_t i = 0; i < ws_chart_set_count(chart); i++) {
        if (ws_part_count(map, i, WS_BOUNDS) > 0)
            fprintf(to, ", $bounds%zu with points pointtype 'v'", i);
        if (ws_part_count(map, i, WS_SHARED_BOUNDS) > 0)
            fprintf(to, ", $shared%zu with points pointtype 'v'", i);
        if (ws_part_count(map, i, WS_MARKS) > 0)
            fprintf(to, ", $marks%zu with points pointtype '%c'", i, ws_style_of(i).letter);
    }
    fputc('\n', to);
}

void ws_terminal_script_write(FILE *to, const ws_chart_t *chart, const ws_canvas_t *canvas) {
    ws_bound_map_t map;
    ws_bound_map_fill(&map, chart);
    fprintf(to,
            "set encoding utf8\nset terminal dumb nofeed noenhanced size %d,%d\nunset key\nset "
            "border 3\n"
            "set tics nomirror scale 0\nset clip two\n",
            canvas->columns, canvas->rows);
    ws_caption_put(to, "set xlabel",
                   does_x_label_fit(chart, canvas) ? ws_caption_text(&chart->x_label) : "");
    fputs(" noenhanced\n", to);
    put_axis(to, 'x', map.frame.x, chart->is_log_x);
    put_axis(to, 'y', map.frame.y, chart->is_log_y);
    if (chart->category_count > 0)
        ws_put_categories(
            to, chart, WS_MAX((size_t)canvas->columns / (chart->category_count + 1), 7) - 2, false);
    ws_put_terminal_requirements(to, &map);
    ws_put_data_blocks(to, &map);
    ws_put_limit_blocks(to, &map, canvas->columns);
    put_plot(to, &map);
}

// Inside the plot it would cover the curves.
static void print_legend(FILE *to, const ws_chart_t *chart) {
    for (size_t i = 0; i < ws_chart_set_count(chart); i++) {
        const ws_curve_t *curve = ws_chart_set(chart, i);
        if (!*ws_caption_text(&curve->label))
            continue;
        fprintf(to, "  %c  %s", ws_style_of(i).letter, curve->label.text);
        if (i < chart->curve_count)
            ws_print_bound_positions(to, chart, &curve->marks); // all have the same letter
        fputc('\n', to);
    }
    ws_bound_map_t map;
    ws_bound_map_fill(&map, chart);
    if (ws_has_part(&map, WS_BOUNDS) || ws_has_part(&map, WS_SHARED_BOUNDS))
        fprintf(to, "  v  %s\n", ws_part_name(WS_BOUNDS));
    ws_print_requirement_legend(to, &map);
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (ws_is_limit_in_frame(&map, i))
            fprintf(to, "  %c  %s\n", ws_limit_letter(&chart->limit_lines[i]),
                    chart->limit_lines[i].label.text);
}

void ws_terminal_plot_print(FILE *to, const ws_chart_t *chart, const ws_canvas_t *canvas,
                            char *picture) {
    const char *title = ws_caption_text(&chart->title);
    ws_caption_t heading = ws_caption_of(ws_caption_text(&chart->y_label));
    ws_caption_append(&heading, "%s%s", *heading.text && *title ? "; " : "", title);
    ws_print_wrapped(to, heading.text, (size_t)canvas->columns);
    ws_caption_clear(&heading);
    while (picture) {
        char *line = strsep(&picture, "\n");
        ws_text_blank_controls(line);
        if (*ws_text_trim(line)) // which cuts the end in place
            fprintf(to, "%s\n", line);
    }
    if (!does_x_label_fit(chart, canvas))
        ws_print_wrapped(to, chart->x_label.text, (size_t)canvas->columns);
    if (canvas->legend_position != WS_LEGEND_NONE)
        print_legend(to, chart);
}
