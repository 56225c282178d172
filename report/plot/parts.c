#include "report/plot/parts.h"

#include "report/plot/band.h"

#include <math.h>
#include <stdlib.h>

static bool belongs(const ws_bound_map_t *map, size_t index, const ws_mark_t *mark,
                    ws_part_t part) {
    if (part != WS_BOUNDS && part != WS_SHARED_BOUNDS)
        return ws_is_shown(map->chart, mark);
    return index < map->chart->curve_count && ws_is_bound_in_frame(map, mark) &&
           ws_is_bound_shared(map, index, mark) == (part == WS_SHARED_BOUNDS);
}

static const ws_marks_t *marks_of(const ws_chart_t *chart, size_t index, ws_part_t part) {
    const ws_curve_t *curve = ws_chart_set(chart, index);
    return part == WS_CLOSED_FORM ? &curve->theory : &curve->marks;
}

size_t ws_part_count(const ws_bound_map_t *map, size_t index, ws_part_t part) {
    const ws_marks_t *marks = marks_of(map->chart, index, part);
    if (part == WS_CLOSED_FORM && !ws_is_line_in_frame(map->chart, map->frame, marks))
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < marks->count; i++)
        count += belongs(map, index, &marks->items[i], part);
    return count;
}

bool ws_has_part(const ws_bound_map_t *map, ws_part_t part) {
    for (size_t i = 0; i < map->chart->curve_count; i++)
        if (ws_part_count(map, i, part) > 0)
            return true;
    return false;
}

const char *ws_part_name(ws_part_t part) {
    return (const char *[]){"", "no errors: upper bound", "no errors: upper bound of several",
                            "closed form"}[part];
}

// A log axis has no place for an interval that ends at 0, so that one ends at the border.
static void put_mark(FILE *to, const ws_bound_map_t *map, size_t index, const ws_mark_t *mark) {
    const double y = ws_is_bound(map->chart, mark) ? mark->high : mark->y;
    const double low = isnan(mark->low) ? y : mark->low;
    fprintf(to, "%.10g %.10g %.10g %.10g\n", mark->x + ws_shift_of(map->chart, index), y,
            map->chart->is_log_y && low <= 0 ? fmin(map->frame.y.low, y) : low,
            isnan(mark->high) ? y : mark->high);
}

// gnuplot can crash on a block without data.
static void put_block(FILE *to, const ws_bound_map_t *map, size_t index, ws_part_t part) {
    if (ws_part_count(map, index, part) == 0)
        return;
    const ws_marks_t *marks = marks_of(map->chart, index, part);
    fprintf(to, "$%s%zu << END\n", (const char *[]){"marks", "bounds", "shared", "theory"}[part],
            index);
    for (size_t i = 0; i < marks->count; i++)
        if (belongs(map, index, &marks->items[i], part))
            put_mark(to, map, index, &marks->items[i]);
    fputs("END\n", to);
}

static ws_marks_t band_of(const ws_bound_map_t *map, size_t index) {
    const ws_chart_t *chart = map->chart;
    if (chart->kind != WS_CHART_OF_POINTS || chart->category_count > 0 ||
        index >= chart->curve_count)
        return (ws_marks_t){0};
    return ws_band_in_frame(chart, map->frame, &chart->curves[index].marks);
}

bool ws_has_band(const ws_bound_map_t *map, size_t index) {
    const ws_marks_t band = band_of(map, index);
    free(band.items);
    return band.count > 1;
}

static void put_band(FILE *to, const ws_bound_map_t *map, size_t index) {
    const ws_marks_t band = band_of(map, index);
    if (band.count > 1) {
        fprintf(to, "# x, low and high within the axes\n$band%zu << END\n", index);
        for (size_t i = 0; i < band.count; i++)
            fprintf(to, "%.10g %.10g %.10g\n", band.items[i].x, band.items[i].low,
                    band.items[i].high);
        fputs("END\n", to);
    }
    free(band.items);
}

void ws_put_data_blocks(FILE *to, const ws_bound_map_t *map) {
    for (size_t index = 0; index < ws_chart_set_count(map->chart); index++) {
        const ws_curve_t *curve = ws_chart_set(map->chart, index);
        ws_caption_put(to, "\n# x, y, low and high of", ws_caption_text(&curve->label));
        fputc('\n', to);
        for (ws_part_t part = WS_MARKS; part < WS_PART_COUNT; part++)
            put_block(to, map, index, part);
        put_band(to, map, index);
        // What lies left of the axis comes in from its edge, as a level line without markers.
        if (curve->share_left_of_axis > 0)
            fprintf(to, "$zeros%zu << END\n%.10g %.10g\n%.10g %.10g\nEND\n", index,
                    map->frame.x.low, curve->share_left_of_axis,
                    curve->marks.count > 0 ? curve->marks.items[0].x : map->frame.x.high,
                    curve->share_left_of_axis);
    }
}
