#include "sweep/series.h"

#include "common/memory.h"
#include "common/synonyms.h"
#include "common/text.h"
#include "sweep/own_models.h"

#include <string.h>

static const ws_setting_t *find(const ws_series_t *series, const char *key) {
    const ws_setting_t *setting = ws_section_find(&series->settings->command_line, key);
    if (!setting && series->section)
        setting = ws_section_find(series->section, key);
    return setting ? setting : ws_section_find(&series->settings->top, key);
}

static bool is_outranked(const ws_series_t *series, const ws_setting_t *setting, const char *key) {
    const ws_setting_t *other = key ? find(series, key) : NULL;
    return other && other->scope > setting->scope;
}

static bool has_param(const ws_model_t *model, const char *name) {
    return ws_param_find(model->params, model->param_count, name) >= 0;
}

static size_t late_key_count(const ws_model_t *model) {
    return model->late_values ? WS_MIN(model->param_count, (size_t)WS_MAX_LATE_KEYS) : 0;
}

static void note_users_keys(ws_series_t *series, size_t count, const ws_model_t *users) {
    for (size_t i = 0; i < count; i++)
        for (size_t key = 0; key < late_key_count(series[i].model); key++)
            series[i].is_users_key[key] |= series[i].model->late_values[key] == WS_LATE_KEY &&
                                           has_param(users, series[i].model->params[key].name);
}

// Only a choice that others may need, such as the code, counts.
static bool lists_late_choice(const ws_series_t *series) {
    const ws_model_t *model = series->model;
    for (size_t key = 0; key < late_key_count(model); key++) {
        const ws_param_t *param = &model->params[key];
        if (model->late_values[key] && param->choices && !param->needs &&
            ws_listed_choices(param, ws_series_setting(series, param)) & model->late_values[key])
            return true;
    }
    return false;
}

static void share_late_keys(ws_series_t *series, size_t count) {
    bool has_late_choice = false;
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (series[i].model->code && series[first].model != series[i].model)
            first++;
        if (series[i].model->code && first == i)
            note_users_keys(series, count, series[i].model);
        has_late_choice = has_late_choice || lists_late_choice(&series[i]);
    }
    for (size_t i = 0; i < count; i++)
        series[i].has_late_choice = has_late_choice;
}

void ws_series_share_keys(ws_series_t *series, size_t count) {
    for (size_t key = WS_FIRST_YIELDING_KEY; key < WS_SWEEP_KEY_COUNT; key++) {
        bool is_taken = false;
        for (size_t i = 0; i < count; i++)
            is_taken |= has_param(series[i].model, ws_sweep_keys[key].name);
        for (size_t i = 0; i < count; i++)
            series[i].is_any_models_key[key] = is_taken;
    }
    share_late_keys(series, count);
}

// Until the model is known, it may have any name.
static bool yields_to_model(const ws_series_t *series, const ws_param_t *param) {
    const ws_model_t *model = series->model;
    const ws_setting_t *setting = find(series, param->name);
    const bool is_in_section = setting && setting->scope == WS_SCOPE_SECTION;
    for (size_t key = WS_FIRST_YIELDING_KEY; key < WS_SWEEP_KEY_COUNT; key++)
        if (param == &ws_sweep_keys[key])
            return !model || has_param(model, param->name) ||
                   (series->is_any_models_key[key] && !is_in_section);
    for (size_t key = 0; model && !is_in_section && key < late_key_count(model); key++)
        if (param == &model->params[key])
            return series->is_users_key[key];
    return false;
}

const ws_setting_t *ws_series_setting(const ws_series_t *series, const ws_param_t *param) {
    const ws_setting_t *setting = find(series, param->name);
    if (!setting || is_outranked(series, setting, param->instead_of) ||
        yields_to_model(series, param))
        return NULL;
    // `frames` replaces the other conditions, so it is dropped where one of them is set to override
    // it.
    static const size_t CONDITIONS[] = {WS_KEY_MIN_FRAME_ERRORS, WS_KEY_MIN_BIT_ERRORS,
                                        WS_KEY_MIN_FRAMES, WS_KEY_PRECISION, WS_KEY_PRECISION_OF};
    for (size_t i = 0; param == &ws_sweep_keys[WS_KEY_FRAMES] && i < WS_COUNT_OF(CONDITIONS); i++)
        if (!yields_to_model(series, &ws_sweep_keys[CONDITIONS[i]]) &&
            is_outranked(series, setting, ws_sweep_keys[CONDITIONS[i]].name))
            return NULL;
    return setting;
}

bool ws_series_axis(const ws_series_t *series, const ws_param_t *param, ws_axis_t *axis,
                    ws_error_t *error) {
    const ws_setting_t *setting = ws_series_setting(series, param);
    *axis = (ws_axis_t){0};
    if (!setting || ws_axis_parse(axis, param, setting->value, error))
        return true;
    ws_error_prefix(error, "%s", setting->origin);
    return false;
}

uint32_t ws_listed_choices(const ws_param_t *param, const ws_setting_t *setting) {
    ws_params_t *one = ws_params_new(param, 1);
    ws_axis_t axis = {0};
    ws_error_t ignored;
    uint32_t choices = 0;
    if (ws_axis_parse(&axis, param, setting ? setting->value : param->default_text, &ignored))
        for (size_t i = 0; i < axis.count; i++)
            if (ws_params_parse(one, 0, axis.values[i], &ignored))
                choices |= 1U << ws_params_integer(one, 0);
    ws_axis_clear(&axis);
    ws_params_destroy(one);
    return choices;
}

bool ws_series_may_apply(const ws_series_t *series, const ws_param_t *param) {
    const ws_model_t *model = series->model;
    if (!param->needs || !param->needs_choices || model->code)
        return true;
    const ws_param_t *needed =
        &model->params[ws_param_find(model->params, model->param_count, param->needs)];
    if (!needed->choices || !needed->default_text)
        return true;
    const uint32_t listed = ws_listed_choices(needed, ws_series_setting(series, needed));
    return listed == 0 || listed & param->needs_choices;
}

static bool read_key(const ws_series_t *series, ws_params_t *keys, size_t key, ws_error_t *error) {
    const ws_param_t *param = &ws_sweep_keys[key];
    const ws_setting_t *setting = ws_series_setting(series, param);
    if (!setting)
        return true;
    if ((key == WS_KEY_MAX_WORKERS || key == WS_KEY_PAIRED) && setting->scope == WS_SCOPE_SECTION)
        return ws_fail(error, "%s: %s holds for the whole sweep; put it above the sections",
                       setting->origin, param->name);
    const bool takes_list = key == WS_KEY_TARGET || key == WS_KEY_PRECISION_OF;
    ws_axis_t axis;
    bool ok = ws_series_axis(series, param, &axis, error);
    if (ok && axis.count > 1 && !takes_list)
        ok = ws_fail(error, "%s: %s takes one value, not '%.60s'; use a section for each",
                     setting->origin, param->name, setting->value);
    if (ok && axis.count > 0)
        ok = ws_params_parse(keys, key, axis.values[0], error);
    ws_axis_clear(&axis);
    return ok;
}

bool ws_series_read_keys(const ws_series_t *series, ws_params_t *keys, ws_error_t *error) {
    for (size_t key = 0; key < WS_SWEEP_KEY_COUNT; key++)
        if (key != WS_KEY_SEED && !read_key(series, keys, key, error))
            return false;
    ws_params_apply_defaults(keys);
    return true;
}

static const ws_model_t *find_model(const ws_settings_t *settings, const ws_model_t *const *models,
                                    const char *name, ws_error_t *error) {
    if (!ws_names_own_model(name) && *name != '@')
        return ws_model_find(models, name, error);
    ws_attachment_t *code = ws_settings_file(settings, "model", name);
    if (code)
        return ws_own_model_open(code, error);
    ws_error_set(error, NULL, "the file %.200s did not come with the sweep", name);
    return NULL;
}

bool ws_series_open(ws_series_t *series, const ws_settings_t *settings, const ws_section_t *section,
                    const ws_model_t *const *models, ws_error_t *error) {
    *series = (ws_series_t){.settings = settings, .section = section};
    ws_params_t *keys = ws_params_new(ws_sweep_keys, WS_SWEEP_KEY_COUNT);
    if (ws_series_read_keys(series, keys, error)) {
        const ws_setting_t *setting = find(series, "model");
        series->model = find_model(settings, models, ws_params_text(keys, WS_KEY_MODEL), error);
        if (!series->model && setting)
            ws_error_prefix(error, "%s", setting->origin);
    }
    ws_params_destroy(keys);
    return series->model != NULL;
}

static bool takes_values(const ws_param_t *params, size_t count, const ws_setting_t *setting,
                         ws_error_t *error) {
    const int index = ws_param_find(params, count, setting->key);
    ws_axis_t axis = {0};
    const bool ok = index >= 0 && ws_axis_parse(&axis, &params[index], setting->value, error);
    ws_axis_clear(&axis);
    return ok;
}

bool ws_series_check_values(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                            ws_error_t *error) {
    bool ok = takes_values(ws_sweep_keys, WS_SWEEP_KEY_COUNT, setting, error);
    for (size_t i = 0; !ok && i < count; i++) {
        size_t first = 0;
        while (series[first].model != series[i].model)
            first++;
        ok = first == i &&
             takes_values(series[i].model->params, series[i].model->param_count, setting, error);
    }
    if (!ok)
        ws_error_prefix(error, "%s", setting->origin);
    return ok;
}

typedef struct {
    const char *name;
    size_t distance;
} nearest_t;

// A key that is the start of a name, such as "ebn0", counts as close however much is missing.
static void approach(nearest_t *nearest, const char *key, const ws_param_t *params, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t distance = ws_text_distance(key, params[i].name);
        if (strcmp(key, params[i].name) != 0 &&
            (distance == 0 || strncmp(key, params[i].name, strlen(key)) == 0))
            distance = 1;
        if (distance < nearest->distance)
            *nearest = (nearest_t){params[i].name, distance};
    }
}

static void append_names(ws_error_t *error, const ws_param_t *params, size_t count) {
    for (size_t i = 0; i < count; i++)
        ws_text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", params[i].name);
}

static nearest_t nearest_key(const ws_series_t *series, size_t count, const char *key) {
    nearest_t nearest = {"", SIZE_MAX};
    for (size_t i = 0; i < count; i++)
        if (i == 0 || series[i].model != series[i - 1].model)
            approach(&nearest, key, series[i].model->params, series[i].model->param_count);
    approach(&nearest, key, ws_sweep_keys, WS_SWEEP_KEY_COUNT);
    return nearest;
}

bool ws_series_check_key(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                         ws_error_t *error) {
    nearest_t nearest = nearest_key(series, count, setting->key);
    if (nearest.distance == 0)
        return true;
    const nearest_t synonym = nearest_key(series, count, ws_reword(setting->key).text);
    if (synonym.distance == 0)
        nearest = synonym;
    ws_error_set(error, NULL, "%s: unknown key '%.60s'; the nearest is '%s'\n  model %s takes",
                 setting->origin, setting->key, nearest.name, series->model->name);
    append_names(error, series->model->params, series->model->param_count);
    ws_text_append(error->text, sizeof error->text, "\n  every sweep takes");
    append_names(error, ws_sweep_keys, WS_SWEEP_KEY_COUNT);
    return false;
}
