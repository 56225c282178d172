#include "report/plot/curves.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/requirements.h"
#include "report/plot/theory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void ws_marks_add(ws_marks_t *marks, ws_mark_t mark) {
    marks->items = ws_grow(marks->items, marks->count, sizeof mark);
    marks->items[marks->count++] = mark;
}

void ws_chart_clear(ws_chart_t *chart) {
    for (size_t i = 0; i < ws_chart_set_count(chart); i++) {
        ws_curve_t *curve = ws_chart_set(chart, i);
        free(curve->marks.items);
        free(curve->theory.items);
        ws_caption_clear(&curve->label);
    }
    for (size_t i = 0; i < chart->category_count; i++)
        ws_caption_clear(&chart->categories[i]);
    ws_caption_t *captions[] = {&chart->title, &chart->x_label, &chart->y_label, &chart->x_name,
                                &chart->y_name};
    for (size_t i = 0; i < WS_COUNT_OF(captions); i++)
        ws_caption_clear(captions[i]);
    for (size_t i = 0; i < chart->requirement_count; i++)
        ws_caption_clear(&chart->requirements[i].label);
    for (size_t i = 0; i < chart->limit_line_count; i++) {
        ws_caption_clear(&chart->limit_lines[i].label);
        free(chart->limit_lines[i].marks.items);
    }
    free(chart->limit_lines);
    free(chart->requirements);
    free(chart->curves);
    free(chart->overlays);
    free(chart->categories);
    *chart = (ws_chart_t){0};
}

static int compare_x(const void *a, const void *b) {
    const double first = ((const ws_mark_t *)a)->x, second = ((const ws_mark_t *)b)->x;
    return (first > second) - (first < second);
}

// Takes over the marks. Returns NULL if there are none.
static ws_curve_t *add_curve(const ws_drawing_t *drawing, const ws_group_t *group,
                             ws_marks_t marks) {
    ws_chart_t *chart = drawing->chart;
    chart->empty_count += marks.count == 0;
    if (marks.count == 0)
        return NULL;
    chart->curves = ws_grow(chart->curves, chart->curve_count, sizeof(ws_curve_t));
    ws_curve_t *curve = &chart->curves[chart->curve_count++];
    curve->marks = marks;
    ws_caption_append(&curve->label, "%s%s%s", drawing->name ? drawing->name : "",
                      drawing->name && *group->label.text ? ", " : "", group->label.text);
    return curve;
}

// Returns the index of the row's x among the categories, and adds it if it is new. Returns NaN if
// there are too many.
static double category_of(ws_chart_t *chart, const ws_row_t *row, size_t x) {
    ws_caption_t name = ws_value_caption(row, x);
    size_t index = 0;
    while (index < chart->category_count && strcmp(chart->categories[index].text, name.text) != 0)
        index++;
    if (index == chart->category_count && index < WS_MAX_CATEGORIES) {
        chart->categories = ws_grow(chart->categories, chart->category_count++, sizeof name);
        chart->categories[index] = name;
    } else {
        ws_caption_clear(&name);
    }
    return index < WS_MAX_CATEGORIES ? (double)index : NAN;
}

static bool has_text(const ws_sheet_t *sheet, size_t column) {
    for (size_t i = 0; i < sheet->row_count; i++)
        if (*ws_row_text(sheet->rows[i], column))
            return true;
    return false;
}

static bool is_suspect(const ws_sheet_t *sheet, const ws_row_t *row) {
    return strcmp(ws_row_text(row, ws_sheet_find(sheet, "stop_reason", "")), WS_SUSPECT) == 0;
}

bool ws_add_points(const ws_drawing_t *drawing, size_t x, size_t y, ws_error_t *error) {
    const ws_sheet_t *sheet = drawing->sheet;
    const size_t low = ws_sheet_find(sheet, sheet->names[y], "_low");
    const size_t high = ws_sheet_find(sheet, sheet->names[y], "_high");
    if (has_text(sheet, y))
        return ws_fail(error, "%s is no number", sheet->names[y]);
    const bool has_categories = has_text(sheet, x) || !ws_sheet_has_numbers(sheet, x);
    for (size_t i = 0; has_categories && i < sheet->row_count; i++)
        if (isnan(category_of(drawing->chart, sheet->rows[i], x)))
            return ws_fail(error, "%s has more than %d values; choose some with --where",
                           sheet->names[x], WS_MAX_CATEGORIES);
    for (size_t i = 0; i < drawing->groups->count; i++) {
        const ws_group_t *group = &drawing->groups->items[i];
        ws_marks_t marks = {0};
        for (size_t j = 0; j < group->count; j++) {
            const ws_row_t *row = group->rows[j];
            const ws_mark_t mark = {
                has_categories ? category_of(drawing->chart, row, x) : ws_row_number(row, x),
                ws_row_number(row, y), ws_row_number(row, low), ws_row_number(row, high)};
            if (!isnan(mark.x) && !isnan(mark.y) && !is_suspect(sheet, row))
                ws_marks_add(&marks, mark);
        }
        if (marks.count > 1)
            qsort(marks.items, marks.count, sizeof *marks.items, compare_x);
        ws_curve_t *curve = add_curve(drawing, group, marks);
        if (!curve)
            continue;
        curve->source =
            (ws_curve_source_t){group->rows[0], ws_sole_axis(drawing, group, x), sheet->names[y]};
        if (drawing->wants_theory)
            ws_theory_add(curve, drawing, x);
        ws_requirement_add(drawing, group, x, y);
    }
    return true;
}

// Within a bin the CDF rises evenly, and between bins that are not empty it is flat.
void ws_add_cdfs(const ws_drawing_t *drawing, const char *histogram) {
    double first_width = NAN;
    const bool may_be_log = drawing->chart->curve_count == 0 || drawing->chart->is_log_x;
    bool is_log = false;
    for (size_t i = 0; i < drawing->groups->count; i++) {
        const ws_group_t *group = &drawing->groups->items[i];
        sqlite3_stmt *read = ws_database_prepare(
            drawing->database,
            "SELECT low, high, cumulative_share FROM histograms WHERE sweep_id = %lld AND"
            " position = %lld AND name = lower(%Q) ORDER BY line",
            group->rows[0]->sweep_id, group->rows[0]->position, histogram);
        ws_marks_t marks = {0};
        for (ws_mark_t last = {NAN, 0, NAN, NAN}; !is_suspect(drawing->sheet, group->rows[0]) &&
                                                  ws_database_step(drawing->database, read);) {
            const double low = sqlite3_column_double(read, 0),
                         high = sqlite3_column_double(read, 1);
            if (low != last.x)
                ws_marks_add(&marks, (ws_mark_t){low, last.y, NAN, NAN});
            last = (ws_mark_t){high, sqlite3_column_double(read, 2), NAN, NAN};
            ws_marks_add(&marks, last);
            // Bins that double with each octave call for a log axis, once they cover five.
            first_width = isnan(first_width) ? high - low : first_width;
            is_log |= high - low > 31 * first_width || 31 * (high - low) < first_width;
        }
        sqlite3_finalize(read);
        add_curve(drawing, group, marks);
    }
    drawing->chart->is_log_x = may_be_log && is_log;
}

void ws_add_series(const ws_drawing_t *drawing, const char *x, const char *y) {
    for (size_t i = 0; i < drawing->groups->count; i++) {
        const ws_group_t *group = &drawing->groups->items[i];
        sqlite3_stmt *read = ws_database_prepare(
            drawing->database,
            "SELECT * FROM (SELECT t.\"%w\" AS x, t.\"%w\" AS y FROM time_series AS t WHERE"
            " sweep_id = %lld AND position = %lld ORDER BY line) WHERE x NOTNULL AND y NOTNULL",
            x, y, group->rows[0]->sweep_id, group->rows[0]->position);
        ws_marks_t marks = {0};
        while (!is_suspect(drawing->sheet, group->rows[0]) &&
               ws_database_step(drawing->database, read))
            ws_marks_add(&marks, (ws_mark_t){sqlite3_column_double(read, 0),
                                             sqlite3_column_double(read, 1), NAN, NAN});
        sqlite3_finalize(read);
        add_curve(drawing, group, marks);
    }
}
