#include "report/plot/legend.h"

#include "common/memory.h"
#include "report/plot/limits/drawing.h"

#include <math.h>
#include <stdlib.h>

enum { PADDING_DOTS = 3, COLUMN_GAP_DOTS = 6, CLEARANCE_DOTS = 6, LINE_SAMPLES = 64 };

static const char *text_of(const ws_bound_map_t *map, size_t index) {
    if (index < ws_chart_set_count(map->chart))
        return ws_caption_text(&ws_chart_set(map->chart, index)->label);
    if (index >= WS_FIRST_LIMIT_ENTRY) {
        const size_t line = index - WS_FIRST_LIMIT_ENTRY;
        return line < map->chart->limit_line_count && ws_is_limit_in_frame(map, line)
                   ? map->chart->limit_lines[line].label.text
                   : "";
    }
    const ws_part_t part = index < WS_MAX_CURVES ? WS_MARKS : (ws_part_t)(index - WS_MAX_CURVES);
    return part != WS_MARKS && ws_has_part(map, part) ? ws_part_name(part) : "";
}

// Fills each column down to `rows` lines before it starts the next.
static void fill_columns(ws_legend_t *legend, size_t rows) {
    double left_dots = 0, right_dots = 0;
    size_t row = 0, most_rows = 0;
    for (size_t i = 0; i < WS_COUNT_OF(legend->entries); i++) {
        ws_legend_entry_t *entry = &legend->entries[i];
        if (entry->lines.count == 0)
            continue;
        if (row > 0 && row + entry->lines.count > rows) {
            left_dots = right_dots + COLUMN_GAP_DOTS;
            row = 0;
        }
        entry->x_dots = left_dots + WS_SAMPLE_DOTS;
        entry->y_dots = PADDING_DOTS + ((double)row + 0.5) * WS_LINE_DOTS;
        right_dots = fmax(right_dots, entry->x_dots + entry->lines.width_dots);
        row += entry->lines.count;
        most_rows = WS_MAX(most_rows, row);
    }
    legend->box = (ws_box_t){
        .width_dots = right_dots,
        .height_dots = most_rows ? (double)most_rows * WS_LINE_DOTS + 2 * PADDING_DOTS : 0};
}

void ws_legend_arrange(ws_legend_t *legend, const ws_bound_map_t *map, double width_dots,
                       bool may_have_columns) {
    ws_legend_clear(legend);
    size_t lines = 0;
    for (size_t i = 0; i < WS_COUNT_OF(legend->entries); i++) {
        legend->entries[i].lines = ws_caption_wrap(text_of(map, i), width_dots - WS_SAMPLE_DOTS);
        lines += legend->entries[i].lines.count;
    }
    size_t rows = may_have_columns ? 1 : lines;
    do
        fill_columns(legend, rows);
    while (legend->box.width_dots > width_dots && rows++ < lines);
}

void ws_legend_clear(ws_legend_t *legend) {
    for (size_t i = 0; i < WS_COUNT_OF(legend->entries); i++)
        ws_lines_clear(&legend->entries[i].lines);
    legend->box = (ws_box_t){0};
}

typedef struct {
    const ws_bound_map_t *map;
    ws_range_t x, y; // of the box, as shares of the axes
} area_t;

typedef struct {
    double x, low, high; // as shares of the axes
} span_t;

static span_t span_of(const ws_bound_map_t *map, size_t index, const ws_mark_t *mark) {
    const ws_chart_t *chart = map->chart;
    const double y = ws_is_bound(chart, mark) ? mark->high : mark->y;
    const double low = chart->is_log_y && !(mark->low > 0) ? y : fmin(mark->low, y);
    return (span_t){
        ws_share_along(map->frame.x, chart->is_log_x, mark->x + ws_shift_of(chart, index)),
        ws_share_along(map->frame.y, chart->is_log_y, low),
        ws_share_along(map->frame.y, chart->is_log_y, fmax(mark->high, y))};
}

static bool reaches_into(const area_t *area, size_t index, const ws_marks_t *marks) {
    const ws_chart_t *chart = area->map->chart;
    for (size_t i = 0; i < marks->count; i++) {
        const bool has_line = i > 0 && index < chart->curve_count && chart->category_count == 0 &&
                              ws_is_shown(chart, &marks->items[i]) &&
                              ws_is_shown(chart, &marks->items[i - 1]);
        const span_t to = span_of(area->map, index, &marks->items[i]);
        const span_t from = has_line ? span_of(area->map, index, &marks->items[i - 1]) : to;
        for (int sample = has_line ? 0 : LINE_SAMPLES; sample <= LINE_SAMPLES; sample++) {
            const double share = (double)sample / LINE_SAMPLES;
            if (ws_is_within(area->x, from.x + share * (to.x - from.x)) &&
                from.low + share * (to.low - from.low) <= area->y.high &&
                from.high + share * (to.high - from.high) >= area->y.low)
                return true;
        }
    }
    return false;
}

static bool has_limit_line(const area_t *area) {
    const ws_chart_t *chart = area->map->chart;
    bool has_one = false;
    for (size_t i = 0; !has_one && i < chart->limit_line_count; i++) {
        const ws_marks_t shown = ws_limit_in_frame(area->map, i, 0);
        has_one = reaches_into(area, chart->limit_lines[i].curve, &shown);
        free(shown.items);
    }
    return has_one;
}

bool ws_box_covers_data(ws_box_t box, ws_box_t plot, const ws_bound_map_t *map) {
    const double left_dots = box.x_dots - plot.x_dots - CLEARANCE_DOTS;
    const double top_dots = box.y_dots - plot.y_dots - CLEARANCE_DOTS;
    const area_t area = {map,
                         {left_dots / plot.width_dots,
                          (left_dots + box.width_dots + 2 * CLEARANCE_DOTS) / plot.width_dots},
                         {1 - (top_dots + box.height_dots + 2 * CLEARANCE_DOTS) / plot.height_dots,
                          1 - top_dots / plot.height_dots}};
    for (size_t i = 0; i < ws_chart_set_count(map->chart); i++) {
        const ws_curve_t *curve = ws_chart_set(map->chart, i);
        ws_mark_t zeros[] = {{map->frame.x.low, curve->share_left_of_axis, NAN, NAN},
                             {curve->marks.count ? curve->marks.items[0].x : map->frame.x.high,
                              curve->share_left_of_axis, NAN, NAN}};
        if (reaches_into(&area, i, &curve->marks) || reaches_into(&area, i, &curve->theory) ||
            (curve->share_left_of_axis > 0 && reaches_into(&area, i, &(ws_marks_t){zeros, 2})))
            return true;
    }
    for (size_t i = 0; i < map->chart->requirement_count; i++) {
        const ws_required_mark_t *required = &map->chart->requirements[i];
        ws_mark_t mark = {required->x, required->y, NAN, NAN};
        if (reaches_into(&area, required->curve, &(ws_marks_t){&mark, 1}))
            return true;
    }
    return has_limit_line(&area);
}
