#include "report/plot/requirements.h"

#include "common/memory.h"
#include "report/plot/models.h"
#include "sweep/figures/intervals.h"

#include <string.h>

static bool has_mark(const ws_chart_t *chart, const ws_required_mark_t *mark) {
    for (size_t i = 0; i < chart->requirement_count; i++) {
        const ws_required_mark_t *other = &chart->requirements[i];
        if (other->x == mark->x && other->y == mark->y &&
            strcmp(other->label.text, mark->label.text) == 0)
            return true;
    }
    return false;
}

static void add_mark(ws_chart_t *chart, ws_requirement_t requirement, double peak,
                     const char *unit) {
    ws_required_mark_t mark = {.x = requirement.axis_value,
                               .y = requirement.throughput_share * peak,
                               .curve = chart->curve_count - 1};
    ws_caption_append(&mark.label, "%s requires %g %% at %g%s%s", requirement.name,
                      100 * requirement.throughput_share, mark.x, unit ? " " : "",
                      unit ? unit : "");
    if (has_mark(chart, &mark)) {
        ws_caption_clear(&mark.label);
        return;
    }
    chart->requirements = ws_grow(chart->requirements, chart->requirement_count, sizeof mark);
    chart->requirements[chart->requirement_count++] = mark;
}

void ws_requirement_add(const ws_drawing_t *drawing, const ws_group_t *group, size_t x, size_t y) {
    const ws_model_t *model = group->rows[0]->model;
    if (!model || !model->requirement || drawing->chart->category_count > 0)
        return;
    const int axis = ws_param_find(model->params, model->param_count, drawing->sheet->names[x]);
    const int figure = ws_figure_find(model, drawing->sheet->names[y]);
    if (axis < 0 || !model->params[axis].is_curve_axis || figure < 0)
        return;
    ws_point_t *point = ws_row_point(group->rows[0], drawing->database);
    if (!point)
        return;
    const ws_requirement_t requirement = model->requirement(point->params);
    const double peak = ws_throughput_of(point, (size_t)figure).peak;
    if (requirement.name && peak > 0)
        add_mark(drawing->chart, requirement, peak, model->params[axis].unit);
    ws_point_destroy(point);
}
