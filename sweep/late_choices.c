#include "sweep/late_choices.h"

size_t ws_needed_param(const ws_model_t *model, size_t param_index) {
    return (size_t)ws_param_find(model->params, model->param_count,
                                 model->params[param_index].needs);
}

// Whether the setting was accepted for this series before the late choices were added.
static bool had_a_use(const ws_series_t *series, const ws_setting_t *setting) {
    const ws_model_t *model = series->model;
    const int index = ws_param_find(model->params, model->param_count, setting->key);
    if (index < 0 || ws_series_setting(series, &model->params[index]) != setting)
        return false;
    const uint32_t late = model->late_choices ? model->late_choices[index] : 0;
    if (late == 0)
        return true;
    const ws_param_t *needed = &model->params[ws_needed_param(model, (size_t)index)];
    const ws_setting_t *chosen = ws_series_setting(series, needed);
    if (ws_listed_choices(needed, chosen) & model->params[index].needs_choices & ~late)
        return true;
    if (!chosen || chosen->scope != WS_SCOPE_COMMAND_LINE ||
        setting->scope == WS_SCOPE_COMMAND_LINE)
        return false;
    const ws_setting_t *in_file =
        series->section ? ws_section_find(series->section, needed->name) : NULL;
    in_file = in_file ? in_file : ws_section_find(&series->settings->top, needed->name);
    return ws_listed_choices(needed, in_file) & ~late;
}

uint32_t ws_ignoring_choices(const ws_series_t *series, size_t param_index, const ws_series_t *all,
                             size_t count) {
    const ws_model_t *model = series->model;
    const uint32_t late = model->late_choices ? model->late_choices[param_index] : 0;
    const ws_setting_t *setting =
        late ? ws_series_setting(series, &model->params[param_index]) : NULL;
    if (!setting)
        return 0;
    // What no release has run has no meaning to keep.
    if (ws_has_late_values(model, param_index)
            ? ws_listed_choices(&model->params[param_index], setting) &
                  model->late_values[param_index]
            : series->has_late_choice)
        return 0;
    if (setting->scope == WS_SCOPE_SECTION)
        return had_a_use(series, setting) ? late : 0;
    for (size_t i = 0; i < count; i++)
        if (had_a_use(&all[i], setting))
            return late;
    return 0;
}
