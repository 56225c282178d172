#include "report/plot/requirement_marks.h"

#include "common/memory.h"
#include "report/plot/styles.h"

#include <math.h>
#include <stdlib.h>

#define LETTER "!" // stands for the star in a terminal

enum { STAR_DOTS = 20 }; // the room that a star takes

static bool is_in_frame(const ws_bound_map_t *map, const ws_required_mark_t *mark) {
    return ws_is_within(map->frame.x, mark->x) && ws_is_within(map->frame.y, mark->y);
}

// Boxes here are within the plot.
static ws_box_t star_box(const ws_picture_layout_t *layout, const ws_required_mark_t *mark) {
    const ws_bound_map_t *map = &layout->map;
    const double across = ws_share_along(map->frame.x, map->chart->is_log_x, mark->x);
    const double up = ws_share_along(map->frame.y, map->chart->is_log_y, mark->y);
    return (ws_box_t){across * layout->plot.width_dots - STAR_DOTS / 2.0,
                      (1 - up) * layout->plot.height_dots - STAR_DOTS / 2.0, STAR_DOTS, STAR_DOTS};
}

static bool overlaps_any(ws_box_t box, const ws_box_t *others, size_t count) {
    for (const ws_box_t *other = others; other < others + count; other++)
        if (box.x_dots < other->x_dots + other->width_dots &&
            other->x_dots < box.x_dots + box.width_dots &&
            box.y_dots < other->y_dots + other->height_dots &&
            other->y_dots < box.y_dots + box.height_dots)
            return true;
    return false;
}

// A curve that meets its requirement passes above the star and to its left. So the label takes the
// first free line below, or else above, and starts at the star if there is room.
static ws_box_t label_box(const ws_box_t *plot, ws_box_t star, const char *text,
                          const ws_box_t *taken, size_t taken_count) {
    const double width_dots = ws_caption_width(text);
    ws_box_t box = {fmax(fmin(star.x_dots, plot->width_dots - width_dots), 0), 0, width_dots,
                    WS_LINE_DOTS - 1};
    const int lines = (int)(plot->height_dots / WS_LINE_DOTS);
    for (int nth = 0; nth < 2 * lines; nth++) {
        box.y_dots = nth < lines ? star.y_dots + STAR_DOTS + 1 + nth * WS_LINE_DOTS
                                 : star.y_dots - (nth - lines + 1) * WS_LINE_DOTS;
        if (box.y_dots >= 0 && box.y_dots + box.height_dots <= plot->height_dots &&
            !overlaps_any(box, taken, taken_count))
            return box;
    }
    box.y_dots = fmin(star.y_dots + STAR_DOTS, plot->height_dots - WS_LINE_DOTS);
    return box;
}

static void put_mark(FILE *to, const ws_box_t *plot, const ws_required_mark_t *mark,
                     ws_box_t label) {
    const char *colour = ws_style_of(mark->curve).colour;
    fprintf(to,
            "set label '' at first %.10g, first %.10g point pointtype 3 pointsize 2.2*marker "
            "linewidth 2.2 linecolor '#%s' front\n",
            mark->x, mark->y, colour);
    ws_caption_put(to, "set label", mark->label.text);
    fprintf(to, " at graph %.4f, graph %.4f left textcolor '#%s' noenhanced front\n",
            label.x_dots / plot->width_dots,
            1 - (label.y_dots + label.height_dots / 2) / plot->height_dots, colour);
}

void ws_put_requirements(FILE *to, const ws_picture_layout_t *layout) {
    const ws_chart_t *chart = layout->map.chart;
    const ws_required_mark_t *marks = chart->requirements;
    if (chart->requirement_count == 0)
        return;
    fputs("\n# The requirements\n", to);
    ws_box_t *taken = ws_alloc(2 * chart->requirement_count + 1, sizeof *taken);
    size_t count = 0;
    if (layout->is_legend_inside) {
        taken[count] = layout->legend.box;
        taken[count].x_dots -= layout->plot.x_dots;
        taken[count++].y_dots -= layout->plot.y_dots;
    }
    for (size_t i = 0; i < chart->requirement_count; i++)
        if (is_in_frame(&layout->map, &marks[i]))
            taken[count++] = star_box(layout, &marks[i]);
    for (size_t i = 0; i < chart->requirement_count; i++) {
        if (!is_in_frame(&layout->map, &marks[i]))
            continue;
        taken[count] = label_box(&layout->plot, star_box(layout, &marks[i]), marks[i].label.text,
                                 taken, count);
        put_mark(to, &layout->plot, &marks[i], taken[count++]);
    }
    free(taken);
}

void ws_put_terminal_requirements(FILE *to, const ws_bound_map_t *map) {
    for (size_t i = 0; i < map->chart->requirement_count; i++) {
        const ws_required_mark_t *mark = &map->chart->requirements[i];
        if (is_in_frame(map, mark))
            fprintf(to, "set label '" LETTER "' at first %.10g, first %.10g front\n", mark->x,
                    mark->y);
    }
}

void ws_print_requirement_legend(FILE *to, const ws_bound_map_t *map) {
    for (size_t i = 0; i < map->chart->requirement_count; i++)
        if (is_in_frame(map, &map->chart->requirements[i]))
            fprintf(to, "  " LETTER "  %s\n", map->chart->requirements[i].label.text);
}
