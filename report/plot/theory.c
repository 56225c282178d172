#include "report/plot/theory.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/models.h"
#include "report/table.h"

#include <math.h>
#include <stdlib.h>

enum { STEPS = 60 };

static bool has_one_setting(const ws_sheet_t *sheet, const ws_group_t *group,
                            const ws_param_t *axis) {
    const ws_model_t *model = group->rows[0]->model;
    for (size_t i = 1; i < group->count; i++)
        if (group->rows[i]->model != model)
            return false;
    for (const ws_param_t *param = model->params; param < model->params + model->param_count;
         param++) {
        const size_t column = ws_sheet_find(sheet, param->name, "");
        const bool moves_with_axis =
            param == axis || (axis->instead_of && strcmp(axis->instead_of, param->name) == 0);
        if (!moves_with_axis && column != WS_NO_COLUMN &&
            (sheet->roles[column] == WS_ROLE_AXIS || sheet->is_set[column]) &&
            !ws_group_is_constant(group, column))
            return false;
    }
    return true;
}

static bool is_given(const ws_point_t *point, const char *key) {
    for (const char *line = point->settings; *line; line += strcspn(line, "\n") + 1)
        if (strncmp(line, key, strlen(key)) == 0 && line[strlen(key)] == '=')
            return true;
    return false;
}

// Resolves the point anew with one other value, so that what the model derives from it is right.
// Fails if the model refuses that value.
static bool evaluate(const ws_point_t *point, const char *key, double value, const char *column,
                     double *theory) {
    const size_t size = strlen(point->settings) + strlen(key) + sizeof(ws_number_text_t) + 2;
    char *settings = ws_alloc(size, 1);
    snprintf(settings, size, "%s%s=%s", point->settings, key, ws_format_real(value).text);
    ws_error_t ignored;
    ws_point_t *moved = ws_point_parse(point->model, point->seed, settings, &ignored);
    const bool ok = moved != NULL;
    *theory = ok ? point->model->theory(moved->params, column) : NAN;
    ws_point_destroy(moved);
    free(settings);
    return ok;
}

static void trace(ws_curve_t *curve, const ws_point_t *point, const ws_param_t *axis,
                  const char *key, double key_minus_x, bool is_log_x) {
    const char *column = curve->source.column;
    const double first = curve->marks.items[0].x;
    const double last = curve->marks.items[curve->marks.count - 1].x;
    // Most curves have no theory, and a point may be slow to resolve. The ends tell.
    double theory = point->model->theory(point->params, column);
    if (isnan(theory) &&
        (!evaluate(point, key, last + key_minus_x, column, &theory) || isnan(theory)))
        return;
    for (size_t step = 0; step <= STEPS; step++) {
        double at = is_log_x && first > 0 && step < STEPS
                        ? first * pow(last / first, (double)step / STEPS)
                        : first + (last - first) * (double)step / STEPS;
        at = axis->type == WS_PARAM_INTEGER ? round(at) : at;
        if (!evaluate(point, key, at + key_minus_x, column, &theory))
            return;
        // An error rate of 0 has underflowed.
        if (isfinite(theory) && (theory > 0 || !ws_is_error_rate(column)))
            ws_marks_add(&curve->theory, (ws_mark_t){at, theory, NAN, NAN});
    }
}

const ws_param_t *ws_sole_axis(const ws_drawing_t *drawing, const ws_group_t *group, size_t x) {
    const ws_model_t *model = group->rows[0]->model;
    if (!model || drawing->chart->category_count > 0)
        return NULL;
    const int index = ws_param_find(model->params, model->param_count, drawing->sheet->names[x]);
    return index >= 0 && has_one_setting(drawing->sheet, group, &model->params[index])
               ? &model->params[index]
               : NULL;
}

void ws_theory_add(ws_curve_t *curve, const ws_drawing_t *drawing, size_t x) {
    const ws_sheet_t *sheet = drawing->sheet;
    const ws_row_t *row = curve->source.row;
    const ws_param_t *axis = curve->source.axis;
    if (!axis || !axis->is_curve_axis || !row->model->theory || curve->marks.count < 2)
        return;
    ws_point_t *point = ws_row_point(row, drawing->database);
    if (!point)
        return;
    // Of two ways to give the axis, such as Eb/N0 and Es/N0, only the one in the settings may move.
    const char *key =
        axis->instead_of && is_given(point, axis->instead_of) ? axis->instead_of : axis->name;
    trace(curve, point, axis, key,
          ws_row_number(row, ws_sheet_find(sheet, key, "")) - ws_row_number(row, x),
          drawing->chart->is_log_x);
    ws_point_destroy(point);
}
