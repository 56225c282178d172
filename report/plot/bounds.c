#include "report/plot/bounds.h"

#include <math.h>

enum { NO_CURVE = 0, SEVERAL_CURVES = UINT8_MAX }; // any other owner is a curve's index plus 1

typedef struct {
    size_t column, row;
} cell_t;

static size_t cell_along(ws_range_t range, bool is_log, double value, size_t count) {
    const double share = ws_share_along(range, is_log, value);
    return 1 + (size_t)(fmin(fmax(share, 0), 1) * (double)(count - 1));
}

static cell_t cell_of(const ws_bound_map_t *map, size_t curve, const ws_mark_t *mark) {
    return (cell_t){cell_along(map->frame.x, map->chart->is_log_x,
                               mark->x + ws_shift_of(map->chart, curve), WS_BOUND_MAP_COLUMNS),
                    cell_along(map->frame.y, true, mark->high, WS_BOUND_MAP_ROWS)};
}

bool ws_is_bound_in_frame(const ws_bound_map_t *map, const ws_mark_t *mark) {
    return ws_is_bound(map->chart, mark) && ws_is_within(map->frame.x, mark->x) &&
           ws_is_within(map->frame.y, mark->high);
}

void ws_bound_map_fill(ws_bound_map_t *map, const ws_chart_t *chart) {
    *map = (ws_bound_map_t){.chart = chart, .frame = ws_frame_of(chart)};
    for (size_t curve = 0; curve < chart->curve_count; curve++)
        for (size_t i = 0; i < chart->curves[curve].marks.count; i++) {
            const ws_mark_t *mark = &chart->curves[curve].marks.items[i];
            if (!ws_is_bound_in_frame(map, mark))
                continue;
            const cell_t cell = cell_of(map, curve, mark);
            uint8_t *owner = &map->owners[cell.column][cell.row];
            *owner = *owner == NO_CURVE || *owner == curve + 1 ? (uint8_t)(curve + 1)
                                                               : (uint8_t)SEVERAL_CURVES;
        }
}

bool ws_is_bound_shared(const ws_bound_map_t *map, size_t curve, const ws_mark_t *mark) {
    if (!ws_is_bound_in_frame(map, mark))
        return false;
    const cell_t cell = cell_of(map, curve, mark);
    for (size_t column = cell.column - 1; column <= cell.column + 1; column++)
        for (size_t row = cell.row - 1; row <= cell.row + 1; row++)
            if (map->owners[column][row] != NO_CURVE && map->owners[column][row] != curve + 1)
                return true;
    return false;
}

void ws_print_bound_positions(FILE *to, const ws_chart_t *chart, const ws_marks_t *marks) {
    bool has_any = false;
    for (size_t i = 0; i < marks->count; i++) {
        if (!ws_is_bound(chart, &marks->items[i]))
            continue;
        fputs(has_any ? ", " : " (no errors at ", to);
        has_any = true;
        if (chart->category_count > 0) {
            fputs(chart->categories[(size_t)marks->items[i].x].text, to);
            continue;
        }
        const size_t first = i;
        while (i + 1 < marks->count && ws_is_bound(chart, &marks->items[i + 1]))
            i++;
        fprintf(to, "%g", marks->items[first].x);
        if (i > first)
            fprintf(to, " to %g", marks->items[i].x);
    }
    fputs(has_any ? ")" : "", to);
}
