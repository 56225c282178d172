#include "report/plot/strip.h"

#include "report/plot/styles.h"

#include <math.h>

enum { ROW_DOTS = 15 };

static bool has_bounds(const ws_bound_map_t *map, size_t index) {
    return ws_part_count(map, index, WS_BOUNDS) + ws_part_count(map, index, WS_SHARED_BOUNDS) > 0;
}

int ws_strip_height_dots(const ws_bound_map_t *map) {
    if (map->chart->curve_count <= WS_COLOUR_COUNT && !ws_has_part(map, WS_SHARED_BOUNDS))
        return 0;
    int rows = 0;
    for (size_t i = 0; i < map->chart->curve_count; i++)
        rows += has_bounds(map, i);
    return rows > 0 ? (rows + 1) * ROW_DOTS : 0;
}

// The value tells the curve's triangle from others at that x.
static void put_row(FILE *to, const ws_bound_map_t *map, size_t index, double graph_y,
                    bool has_value) {
    const ws_marks_t *marks = &map->chart->curves[index].marks;
    const ws_style_t style = ws_style_of(index);
    ws_range_t bounds = {INFINITY, 0};
    for (const ws_mark_t *mark = marks->items; mark < marks->items + marks->count; mark++) {
        if (!ws_is_bound_in_frame(map, mark))
            continue;
        bounds = (ws_range_t){fmin(bounds.low, mark->high), fmax(bounds.high, mark->high)};
        fprintf(to,
                "set label '' at first %.10g, graph %g point pointtype %d pointsize marker "
                "linecolor '#%s'\n",
                mark->x + ws_shift_of(map->chart, index), graph_y, style.marker, style.colour);
    }
    if (!has_value)
        return;
    const bool is_range = bounds.high > 1.01 * bounds.low;
    fprintf(to, "set label '%s %.1e", is_range ? "bounds" : "bound", bounds.low);
    if (is_range)
        fprintf(to, " to %.1e", bounds.high);
    fprintf(to, "' at graph 1.02, %g left\n", graph_y);
}

void ws_strip_put(FILE *to, const ws_bound_map_t *map, double plot_height_dots, bool has_values) {
    const double bottom = -ws_strip_height_dots(map) / plot_height_dots;
    fprintf(to,
            "\n# Which curves have points without errors\nset object rectangle from graph 0, 0 to "
            "graph 1, %g behind noclip fillcolor '#f2f2f2' "
            "fillstyle solid noborder\n",
            bottom);
    fprintf(to, "set label '" WS_STRIP_NAME "' at graph 0, %g right offset character -1, 0\n",
            bottom * 0.6);
    int row = 0;
    for (size_t i = 0; i < map->chart->curve_count; i++)
        if (has_bounds(map, i))
            put_row(to, map, i, -(++row) * ROW_DOTS / plot_height_dots, has_values);
}
