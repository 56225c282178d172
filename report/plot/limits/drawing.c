#include "report/plot/limits/drawing.h"

#include "report/plot/styles.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const char *dashes;
    char letter;
} STYLES[WS_LIMIT_KINDS] = {[WS_LIMIT_CAPACITY] = {"(28,8)", '|'},
                            [WS_LIMIT_BICM_CAPACITY] = {"(14,5,2,5,2,5)", ':'},
                            [WS_LIMIT_NORMAL] = {"(11,7)", '~'},
                            [WS_LIMIT_UNION] = {"(18,6,3,6)", '^'}};

// As shares of the axes.
typedef struct {
    double x, y;
} place_t;

static place_t place_of(const ws_bound_map_t *map, const ws_mark_t *mark) {
    return (place_t){ws_share_along(map->frame.x, map->chart->is_log_x, mark->x),
                     ws_share_along(map->frame.y, map->chart->is_log_y, mark->y)};
}

static double value_at(ws_range_t range, bool is_log, double share) {
    return is_log ? range.low * pow(range.high / range.low, share)
                  : range.low + share * (range.high - range.low);
}

// Narrows the part of a segment to where one coordinate lies from 0 to 1.
static ws_range_t clipped(ws_range_t part, double from, double to) {
    if (from == to)
        return from >= 0 && from <= 1 ? part : (ws_range_t){1, 0};
    const double at_0 = from / (from - to), at_1 = (from - 1) / (from - to);
    return (ws_range_t){fmax(part.low, fmin(at_0, at_1)), fmin(part.high, fmax(at_0, at_1))};
}

static void add_segment(ws_marks_t *marks, const ws_bound_map_t *map, place_t from, place_t to,
                        int steps) {
    const ws_range_t part = clipped(clipped((ws_range_t){0, 1}, from.x, to.x), from.y, to.y);
    if (!isfinite(from.x + from.y + to.x + to.y) || part.low >= part.high)
        return;
    const double length = (part.high - part.low) * fmax(fabs(to.x - from.x), fabs(to.y - from.y));
    const int count = 1 + (int)(length * steps);
    for (int i = marks->count > 0; i <= count; i++) {
        const double along = part.low + (part.high - part.low) * i / count;
        ws_marks_add(marks, (ws_mark_t){value_at(map->frame.x, map->chart->is_log_x,
                                                 from.x + along * (to.x - from.x)),
                                        value_at(map->frame.y, map->chart->is_log_y,
                                                 from.y + along * (to.y - from.y)),
                                        NAN, NAN});
    }
}

// A limit is monotonic, so it enters the frame only once.
ws_marks_t ws_limit_in_frame(const ws_bound_map_t *map, size_t index, int steps) {
    const ws_limit_line_t *line = &map->chart->limit_lines[index];
    ws_marks_t marks = {0};
    place_t from = place_of(map, line->marks.items);
    if (line->is_vertical)
        add_segment(&marks, map, (place_t){from.x, 0}, (place_t){from.x, 1}, steps);
    for (size_t i = 1; i < line->marks.count; i++) {
        const place_t to = place_of(map, &line->marks.items[i]);
        add_segment(&marks, map, from, to, steps);
        from = to;
    }
    return marks;
}

bool ws_is_limit_in_frame(const ws_bound_map_t *map, size_t index) {
    const ws_marks_t marks = ws_limit_in_frame(map, index, 0);
    free(marks.items);
    return marks.count > 0;
}

// A picture gets the whole line, so that a user can widen the axes in the script.
void ws_put_limit_blocks(FILE *to, const ws_bound_map_t *map, int columns) {
    for (size_t index = 0; index < map->chart->limit_line_count; index++) {
        const ws_limit_line_t *line = &map->chart->limit_lines[index];
        const ws_marks_t shown = ws_limit_in_frame(map, index, columns);
        const ws_marks_t *marks = columns > 0 || line->is_vertical ? &shown : &line->marks;
        if (shown.count > 0) {
            ws_caption_put(to, "\n# x and y of", line->label.text);
            fprintf(to, "\n$limit%zu << END\n", index);
            for (size_t i = 0; i < marks->count; i++)
                if (ws_is_shown(map->chart, &marks->items[i]))
                    fprintf(to, "%.10g %.10g\n", marks->items[i].x, marks->items[i].y);
            fputs("END\n", to);
        }
        free(shown.items);
    }
}

// A line that holds for all of several curves has the colour of none.
void ws_put_limit_clause(FILE *to, const ws_chart_t *chart, size_t index) {
    const ws_limit_line_t *line = &chart->limit_lines[index];
    const bool is_of_all = line->curve_count > 1 && line->curve_count == chart->curve_count;
    fprintf(to, "$limit%zu using 1:2 with lines linewidth 1.2 dashtype %s linecolor '#%s'", index,
            STYLES[line->kind].dashes, is_of_all ? "555555" : ws_style_of(line->curve).colour);
}

char ws_limit_letter(const ws_limit_line_t *line) {
    return STYLES[line->kind].letter;
}
