#include "report/plot/limits/lines.h"

#include "common/memory.h"
#include "report/plot/limits/labels.h"
#include "report/plot/limits/trace.h"
#include "report/plot/models.h"

#include <stdlib.h>
#include <string.h>

static bool find_figure(const char *column, ws_limit_figure_t *figure) {
    static const char *const COLUMNS[] = {[WS_LIMIT_ON_BER] = "ber",
                                          [WS_LIMIT_ON_FER] = "fer",
                                          [WS_LIMIT_ON_FIRST_FER] = "first_fer",
                                          [WS_LIMIT_ON_GOODPUT] = "goodput"};
    for (size_t i = 0; column && i < WS_COUNT_OF(COLUMNS); i++)
        if (strcmp(column, COLUMNS[i]) == 0) {
            *figure = (ws_limit_figure_t)i;
            return true;
        }
    return false;
}

static bool describe(const ws_curve_source_t *source, ws_database_t *database,
                     ws_coded_link_t *link, ws_error_t *error) {
    const ws_model_t *model = source->row->model;
    if (!model || model->code || !model->describe_link)
        return ws_fail(error, "it applies to model link");
    if (!source->axis)
        return ws_fail(error, "it applies to a curve along which only ebn0_db, esn0_db, crossover "
                              "or erasure changes");
    ws_point_t *point = ws_row_point_with_files(source->row, database);
    if (!point)
        return ws_fail(error, "this wavesweep cannot read the curve's settings");
    const bool ok =
        model->describe_link(point->params, (size_t)(source->axis - model->params), link, error);
    ws_point_destroy(point);
    return ok;
}

// Takes over the line, and returns its position, or that of one in the same place.
static size_t merge_line(ws_chart_t *chart, ws_limit_line_t line) {
    size_t index = 0;
    while (index < chart->limit_line_count &&
           !ws_limit_lines_coincide(&chart->limit_lines[index], &line))
        index++;
    if (index < chart->limit_line_count) {
        free(line.marks.items);
    } else {
        chart->limit_lines = ws_grow(chart->limit_lines, chart->limit_line_count++, sizeof line);
        chart->limit_lines[index] = line;
    }
    chart->limit_lines[index].curve_count++;
    return index;
}

static bool add_line(ws_chart_t *chart, ws_information_tables_t *tables, ws_limited_curve_t *curves,
                     size_t index, ws_limit_kind_t kind, ws_error_t *error) {
    ws_limited_curve_t *curve = &curves[index];
    ws_limit_curve_t *limit = ws_limit_curve_new(tables, &curve->link, kind, curve->figure, error);
    ws_limit_line_t line = {.kind = kind, .curve = index};
    curve->has_line[kind] =
        limit && ws_limit_trace(&line, limit, &curve->link, curve->figure, chart, error);
    if (curve->has_line[kind])
        curve->lines[kind] = merge_line(chart, line);
    ws_limit_curve_destroy(limit);
    return curve->has_line[kind];
}

static void note_gap(ws_limit_outcome_t *outcome, const ws_curve_t *curve, const ws_error_t *why) {
    if (*outcome->why_not)
        return;
    snprintf(outcome->why_not, sizeof outcome->why_not, "%.*s", (int)sizeof outcome->why_not - 1,
             why->text);
    snprintf(outcome->curve_label, sizeof outcome->curve_label, "%s", curve->label.text);
}

static bool wants_any(const ws_limit_request_t *request, ws_limit_figure_t figure) {
    bool wants_one = false;
    for (ws_limit_kind_t kind = 0; kind < WS_LIMIT_KINDS; kind++)
        wants_one |= request->kinds[kind].is_wanted && ws_limit_suits(kind, figure);
    return wants_one;
}

void ws_chart_add_limits(ws_chart_t *chart, ws_database_t *database, ws_limit_request_t *request) {
    ws_limited_curve_t *curves = ws_alloc(chart->curve_count + 1, sizeof *curves);
    ws_information_tables_t tables = {0};
    for (size_t i = 0; i < chart->curve_count; i++) {
        ws_limited_curve_t *curve = &curves[i];
        curve->column = chart->curves[i].source.column;
        if (!find_figure(curve->column, &curve->figure) || !wants_any(request, curve->figure))
            continue;
        ws_error_t why_not;
        curve->is_described = describe(&chart->curves[i].source, database, &curve->link, &why_not);
        for (ws_limit_kind_t kind = 0; kind < WS_LIMIT_KINDS; kind++) {
            ws_limit_outcome_t *outcome = &request->kinds[kind];
            if (!outcome->is_wanted || !ws_limit_suits(kind, curve->figure))
                continue;
            if (curve->is_described && add_line(chart, &tables, curves, i, kind, &why_not))
                outcome->is_drawn = true;
            else
                note_gap(outcome, &chart->curves[i], &why_not);
        }
    }
    ws_label_limit_lines(chart, curves);
    if (chart->limit_line_count > 0 && chart->curve_count == 1 && !*chart->curves[0].label.text)
        ws_caption_set(&chart->curves[0].label, "simulated");
    ws_information_tables_clear(&tables);
    for (size_t i = 0; i < chart->curve_count; i++)
        ws_constellation_destroy(curves[i].link.constellation);
    free(curves);
}
