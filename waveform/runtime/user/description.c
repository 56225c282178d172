#include "waveform/runtime/user/description.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdlib.h>

static const ws_file_format_t ANY_TEXT = {0};

static void put_number(ws_buffer_t *list, double number) {
    ws_buffer_append_text(list, ws_format_real(number).text);
}

static void put_param(ws_buffer_t *list, const ws_param_t *param) {
    ws_buffer_append_text(list, "param");
    ws_buffer_append_text(list, param->name);
    put_number(list, param->type);
    ws_buffer_append_text(list, param->unit);
    put_number(list, param->min);
    put_number(list, param->max);
    ws_buffer_append_text(list, param->default_text);
    ws_buffer_append_text(list, param->default_help);
    ws_buffer_append_text(list, param->help);
    ws_buffer_append_text(list, param->needs);
    put_number(list, param->needs_choices);
    ws_buffer_append_text(list, param->instead_of);
    put_number(list, param->is_curve_axis);
    put_number(list, param->bearing);
    size_t count = 0;
    while (param->choices && param->choices[count])
        count++;
    put_number(list, (double)count);
    for (size_t i = 0; i < count; i++)
        ws_buffer_append_text(list, param->choices[i]);
}

static void put_name(ws_buffer_t *list, const char *kind, const char *name) {
    ws_buffer_append_text(list, kind);
    ws_buffer_append_text(list, name);
}

void ws_description_write(const ws_model_t *model, ws_buffer_t *list) {
    ws_buffer_append_text(list, model->name);
    ws_buffer_append_text(list, model->help);
    put_number(list, model->plan != NULL);
    for (size_t i = 0; i < model->param_count; i++)
        put_param(list, &model->params[i]);
    for (size_t i = 0; i < model->layout.field_count; i++) {
        const ws_field_t *field = &model->layout.fields[i];
        put_name(list, "field", field->name);
        const double numbers[] = {field->type, (double)field->bins, field->low,
                                  field->high, field->has_octaves,  field->sum_unit};
        for (size_t j = 0; j < WS_COUNT_OF(numbers); j++)
            put_number(list, numbers[j]);
    }
    for (size_t i = 0; i < model->figure_count; i++)
        put_name(list, "figure", model->figures[i]);
    for (const char *const *name = model->headlines; name && *name; name++)
        put_name(list, "headline", *name);
    for (size_t i = 0; i < model->series_column_count; i++)
        put_name(list, "column", model->series_columns[i]);
    for (size_t i = 0; i < model->plot_count; i++) {
        ws_buffer_append_text(list, "plot");
        put_number(list, model->plots[i].kind);
        ws_buffer_append_text(list, model->plots[i].column);
        ws_buffer_append_text(list, model->plots[i].label);
    }
    if (model->theory)
        ws_buffer_append_text(list, "theory");
    if (model->counts_packets)
        ws_buffer_append_text(list, "packets");
}

// The list is the description's own copy, so its texts may be changed. Past its end this gives "".
static const char *take_text(ws_reader_t *list) {
    char *text = (char *)ws_reader_text(list);
    if (!text) {
        list->left = 0;
        return "";
    }
    ws_text_blank_controls(text);
    return text;
}

static const char *take_optional(ws_reader_t *list) {
    const char *text = take_text(list);
    return *text ? text : NULL;
}

static double take_number(ws_reader_t *list) {
    return strtod(take_text(list), NULL);
}

static uint32_t take_count(ws_reader_t *list) {
    const double number = take_number(list);
    return number >= 0 && number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
}

static bool check_name(const char *name, ws_error_t *error) {
    const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");
    return (*name >= 'a' && !name[length] && length <= WS_MAX_OWN_NAME_BYTES) ||
           ws_fail(error,
                   "'%.60s' cannot be a name; use up to %d lower-case letters, digits and '_', and "
                   "start with a letter",
                   name, WS_MAX_OWN_NAME_BYTES);
}

static bool check_needs(const ws_param_t *params, size_t index, ws_error_t *error) {
    const ws_param_t *param = &params[index];
    return !param->needs || ws_param_find(params, index, param->needs) >= 0 ||
           ws_fail(error, "%s needs '%.60s', which is no parameter before it", param->name,
                   param->needs);
}

static bool check_default(const ws_param_t *param, ws_error_t *error) {
    if (!param->default_text)
        return true;
    ws_params_t *scratch = ws_params_new(param, 1);
    const bool ok = param->type == WS_PARAM_FILE
                        ? ws_fail(error, "%s is a file, and cannot have one", param->name)
                        : ws_params_parse(scratch, 0, param->default_text, error);
    ws_params_destroy(scratch);
    if (!ok)
        ws_error_prefix(error, "a default is wrong");
    error->key = NULL;
    return ok;
}

static bool take_param(ws_description_t *description, ws_reader_t *list, ws_error_t *error) {
    const size_t index = description->model.param_count++;
    if (index == WS_MAX_OWN_PARAMS)
        return ws_fail(error, "a model may have %d parameters", WS_MAX_OWN_PARAMS);
    ws_param_t *param = &description->params[index];
    param->name = take_text(list);
    param->type = (ws_param_type_t)take_count(list);
    param->unit = take_optional(list);
    param->min = take_number(list);
    param->max = take_number(list);
    param->default_text = take_optional(list);
    param->default_help = take_optional(list);
    param->help = take_text(list);
    param->needs = take_optional(list);
    param->needs_choices = take_count(list);
    param->instead_of = take_optional(list);
    param->is_curve_axis = take_count(list);
    param->bearing = (ws_bearing_t)take_count(list);
    const uint32_t choice_count = take_count(list);
    for (size_t i = 0; i < WS_MIN(choice_count, (uint32_t)WS_MAX_OWN_NAMES); i++)
        description->choices[index][i] = take_text(list);
    param->choices = param->type == WS_PARAM_CHOICE ? description->choices[index] : NULL;
    param->format = param->type == WS_PARAM_FILE ? &ANY_TEXT : NULL;
    if (!check_name(param->name, error))
        return false;
    if (param->type > WS_PARAM_FRACTION || param->bearing > WS_BEARS_ON_SPEED)
        return ws_fail(error, "%s has an unknown type or bearing", param->name);
    if (choice_count > WS_MAX_OWN_NAMES || (choice_count > 0) != (param->type == WS_PARAM_CHOICE))
        return ws_fail(error, "%s: a choice needs 1 to %d choices, and no other type has any",
                       param->name, WS_MAX_OWN_NAMES);
    if ((param->type <= WS_PARAM_REAL || param->type == WS_PARAM_NUMBERS ||
         param->type == WS_PARAM_FRACTION) &&
        (!(param->min <= param->max) || (param->min == 0 && param->max == 0)))
        return ws_fail(error, "%s has no range; give it a min and a max", param->name);
    return check_needs(description->params, index, error) && check_default(param, error);
}

static bool is_power_of_two(double value) {
    int exponent = 0;
    return frexp(value, &exponent) == 0.5;
}

static bool take_field(ws_description_t *description, ws_reader_t *list, ws_error_t *error) {
    const size_t index = description->model.layout.field_count++;
    if (index == WS_MAX_OWN_NAMES)
        return ws_fail(error, "a tally may have %d fields", WS_MAX_OWN_NAMES);
    ws_field_t *field = &description->fields[index];
    field->name = take_text(list);
    field->type = (ws_field_type_t)take_count(list);
    field->bins = take_count(list);
    field->low = take_number(list);
    field->high = take_number(list);
    field->has_octaves = take_count(list);
    field->sum_unit = take_number(list);
    if (!check_name(field->name, error))
        return false;
    if (field->type != WS_FIELD_HISTOGRAM)
        return field->type < WS_FIELD_HISTOGRAM ||
               ws_fail(error, "field %s has an unknown type", field->name);
    return (field->bins >= 1 && field->bins < WS_MAX_OWN_TALLY_CELLS && field->low < field->high &&
            isfinite(field->high - field->low) &&
            (!field->has_octaves ||
             (is_power_of_two(field->low) && is_power_of_two(field->high)))) ||
           ws_fail(error,
                   "histogram %s needs 1 to %d bins, and a low end below its high one; with "
                   "octaves, both are powers of two",
                   field->name, WS_MAX_OWN_TALLY_CELLS - 1);
}

static bool take_name(const char **names, size_t *count, ws_reader_t *list, ws_error_t *error) {
    if (*count == WS_MAX_OWN_NAMES)
        return ws_fail(error, "a model may have %d figures, headlines and columns each",
                       WS_MAX_OWN_NAMES);
    names[*count] = take_text(list);
    return check_name(names[(*count)++], error);
}

static bool take_ratio(ws_description_t *description, ws_reader_t *list, ws_error_t *error) {
    if (!take_name(description->figures, &description->model.figure_count, list, error))
        return false;
    uint32_t *ratio = description->ratios[description->ratio_count++];
    ratio[0] = take_count(list);
    ratio[1] = take_count(list);
    const size_t means = description->model.figure_count - description->ratio_count;
    return (ratio[0] < means && ratio[1] < means) ||
           ws_fail(error, "the model's description is damaged");
}

static bool take_plot(ws_description_t *description, ws_reader_t *list, ws_error_t *error) {
    if (description->model.plot_count == WS_MAX_PLOTS)
        return ws_fail(error, "a model may have %d plots", WS_MAX_PLOTS);
    ws_plot_t *plot = &description->plots[description->model.plot_count++];
    plot->kind = (ws_plot_kind_t)take_count(list);
    plot->column = take_text(list);
    plot->label = take_optional(list);
    return (plot->kind <= WS_PLOT_SERIES && *plot->column) ||
           ws_fail(error, "plot %zu has an unknown kind, or no column",
                   description->model.plot_count - 1);
}

static bool check_files(const ws_model_t *model, ws_error_t *error) {
    size_t count = 0;
    for (size_t i = 0; i < model->param_count; i++)
        count += model->params[i].type == WS_PARAM_FILE;
    return count < WS_MAX_POINT_FILES || // the code is one too
           ws_fail(error, "a model may have %d parameters that are files", WS_MAX_POINT_FILES - 1);
}

bool ws_description_read(ws_description_t *description, ws_reader_t list, ws_error_t *error) {
    description->texts = ws_buffer_copy_of(list);
    list = ws_reader_of(&description->texts);
    ws_model_t *model = &description->model;
    *model = (ws_model_t){.params = description->params,
                          .layout.fields = description->fields,
                          .figures = description->figures,
                          .series_columns = description->columns,
                          .plots = description->plots};
    model->name = take_text(&list);
    model->help = take_text(&list);
    description->is_coupled = take_count(&list);
    size_t headline_count = 0;
    bool ok = check_name(model->name, error);
    while (ok && list.left > 0) {
        const char *kind = take_text(&list);
        if (strcmp(kind, "param") == 0)
            ok = take_param(description, &list, error);
        else if (strcmp(kind, "field") == 0)
            ok = take_field(description, &list, error);
        else if (strcmp(kind, "figure") == 0)
            ok = take_name(description->figures, &model->figure_count, &list, error);
        else if (strcmp(kind, "ratio") == 0)
            ok = take_ratio(description, &list, error);
        else if (strcmp(kind, "headline") == 0)
            ok = take_name(description->headlines, &headline_count, &list, error);
        else if (strcmp(kind, "column") == 0)
            ok = take_name(description->columns, &model->series_column_count, &list, error);
        else if (strcmp(kind, "plot") == 0)
            ok = take_plot(description, &list, error);
        else if (strcmp(kind, "theory") == 0)
            description->has_theory = true;
        else if (strcmp(kind, "packets") == 0)
            model->counts_packets = true;
        else
            ok = ws_fail(error, "the model's description is damaged");
    }
    model->headlines = headline_count > 0 ? description->headlines : NULL;
    return ok && check_files(model, error);
}
