#include "report/plot/data_file.h"

#include "common/csv/lines.h"
#include "common/text.h"
#include "report/plot/frame.h"

#include <math.h>
#include <string.h>

// As in the export, an apostrophe keeps a spreadsheet from running a name as a formula.
static void put_name(FILE *to, const char *name, const char *suffix, char end) {
    ws_caption_t field = {0};
    double number = 0;
    const bool may_be_formula = *name && strchr("=+-@", *name) && !ws_parse_real(name, &number);
    ws_caption_append(&field, "%s%s%s", may_be_formula ? "'" : "", name, suffix);
    ws_csv_write_text(field.text, end, to);
    ws_caption_clear(&field);
}

static void put_rows(FILE *to, const ws_chart_t *chart, const ws_curve_t *curve, const char *kind,
                     const ws_marks_t *marks) {
    for (size_t i = 0; i < marks->count; i++) {
        const ws_mark_t *mark = &marks->items[i];
        put_name(to, ws_caption_text(&curve->label), "", ',');
        ws_csv_write_text(kind, ',', to);
        if (chart->category_count > 0)
            put_name(to, chart->categories[(size_t)mark->x].text, "", ',');
        else
            ws_csv_write_number(mark->x, ',', to);
        ws_csv_write_number(mark->y, ',', to);
        ws_csv_write_number(mark->low, ',', to);
        ws_csv_write_number(mark->high, '\n', to);
    }
}

// A vertical line has a row for each end of the y axis, as far as an error rate can go.
static void put_limit_lines(FILE *to, const ws_chart_t *chart) {
    const ws_range_t y = ws_frame_of(chart).y;
    for (size_t i = 0; i < chart->limit_line_count; i++) {
        const ws_limit_line_t *line = &chart->limit_lines[i];
        const double x = line->marks.items[0].x;
        ws_mark_t ends[] = {{x, fmax(y.low, 0), NAN, NAN}, {x, fmin(y.high, 1), NAN, NAN}};
        put_rows(to, chart, &(ws_curve_t){.label = line->label}, "limit",
                 line->is_vertical ? &(ws_marks_t){ends, 2} : &line->marks);
    }
}

static const char *heading_of(const ws_caption_t *names, const char *for_several) {
    const char *text = ws_caption_text(names);
    return *text && !strpbrk(text, ", ") ? text : for_several;
}

void ws_chart_write_csv(FILE *to, const ws_chart_t *chart) {
    const char *y = heading_of(&chart->y_name, "y");
    fputs("curve,kind,", to);
    put_name(to, heading_of(&chart->x_name, "x"), "", ',');
    put_name(to, y, "", ',');
    put_name(to, y, "_low", ',');
    put_name(to, y, "_high", '\n');
    for (size_t i = 0; i < ws_chart_set_count(chart); i++) {
        const ws_curve_t *curve = ws_chart_set(chart, i);
        put_rows(to, chart, curve, i < chart->curve_count ? "simulated" : "overlay", &curve->marks);
        put_rows(to, chart, curve, "theory", &curve->theory);
    }
    for (size_t i = 0; i < chart->requirement_count; i++) {
        const ws_required_mark_t *required = &chart->requirements[i];
        ws_mark_t mark = {required->x, required->y, NAN, NAN};
        put_rows(to, chart, &(ws_curve_t){.label = required->label}, "requirement",
                 &(ws_marks_t){&mark, 1});
    }
    put_limit_lines(to, chart);
}
