#include "sweep/grid.h"

#include "common/memory.h"
#include "common/text.h"
#include "sweep/aims.h"
#include "sweep/groups/pairing.h"
#include "sweep/late_choices.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The points that all searches of a sweep may add.
enum { MAX_SEARCH_ROOM = 4 * WS_MAX_POINTS };

typedef struct {
    const ws_param_t *param;
    const ws_setting_t
        *setting; // NULL for the default seed, and for a search that a target implies
    ws_axis_t axis;
    size_t at; // the value of the combination under way
    bool has_applied;
    bool has_had_effect;       // the model has also kept its value
    uint32_t ignoring_choices; // see late_choices.h
} dimension_t;

typedef struct {
    const ws_series_t *series;
    ws_stop_rule_t rule;
    const ws_question_t *question; // or NULL
    uint64_t block_frames;         // unless this is 0, for points that do not set their own
    dimension_t *dimensions;       // the seed first
    size_t dimension_count;
    const dimension_t *along; // the last curve axis that applies to the combination, or NULL
    size_t curve_start;       // the position of the first point that no curve has yet
} grid_t;

// Settings above the sections are shared, so only after the last series is it clear whether one
// of them applies nowhere.
typedef struct {
    const ws_param_t *param; // NULL until a series has taken the setting
    const ws_model_t *model;
    bool has_applied;
} usage_t;

typedef struct {
    ws_sweep_t *sweep;
    ws_grid_watcher_t watcher;
    const ws_series_t *series;
    size_t series_count;
    uint64_t block_frames; // see grid_t
    bool is_paired;
    usage_t top[WS_MAX_SECTION_KEYS], command_line[WS_MAX_SECTION_KEYS];
} expansion_t;

static bool add_dimension(grid_t *grid, const ws_param_t *param, ws_error_t *error) {
    const ws_setting_t *setting = ws_series_setting(grid->series, param);
    const bool is_searched = grid->question && grid->question->is_automatic &&
                             param == &grid->series->model->params[grid->question->axis];
    if (!setting && !is_searched && param != &ws_sweep_keys[WS_KEY_SEED])
        return true;
    dimension_t *dimension = &grid->dimensions[grid->dimension_count++];
    *dimension = (dimension_t){.param = param, .setting = setting};
    return setting ? ws_series_axis(grid->series, param, &dimension->axis, error)
                   : ws_axis_parse(&dimension->axis, param,
                                   is_searched ? "auto" : param->default_text, error);
}

static int compare_falling(const void *a, const void *b) {
    const double first = strtod(*(char *const *)a, NULL), second = strtod(*(char *const *)b, NULL);
    return (first < second) - (first > second);
}

// Points are computed in their order, so those that a curve's end may skip must come last.
static void put_most_errors_first(const grid_t *grid, const dimension_t *dimension) {
    if (dimension->param->is_curve_axis &&
        ws_is_channel_probability(grid->series->model, dimension->param->name) &&
        grid->rule.stop_below_fer + grid->rule.stop_below_ber > 0)
        qsort(dimension->axis.values, dimension->axis.count, sizeof(char *), compare_falling);
}

static bool add_dimensions(grid_t *grid, ws_error_t *error) {
    const ws_model_t *model = grid->series->model;
    bool ok = add_dimension(grid, &ws_sweep_keys[WS_KEY_SEED], error);
    for (int is_curve_axis = 0; is_curve_axis <= 1; is_curve_axis++)
        for (size_t i = 0; ok && i < model->param_count; i++)
            if (model->params[i].is_curve_axis == is_curve_axis)
                ok = add_dimension(grid, &model->params[i], error);
    for (size_t i = 0; ok && i < grid->dimension_count; i++)
        put_most_errors_first(grid, &grid->dimensions[i]);
    return ok;
}

static bool check_size(const grid_t *grid, const ws_sweep_t *sweep, ws_error_t *error) {
    size_t combinations = 1;
    for (size_t i = 0; i < grid->dimension_count; i++) {
        const dimension_t *dimension = &grid->dimensions[i];
        combinations *= dimension->axis.count;
        if (dimension->setting && sweep->point_count + combinations > WS_MAX_POINTS)
            return ws_fail(error, "%s: with %s, the sweep has more than %d points",
                           dimension->setting->origin, dimension->param->name, WS_MAX_POINTS);
    }
    const bool is_automatic = grid->question && grid->question->is_automatic;
    const size_t each = is_automatic ? ws_search_most_points(grid->question) : 0;
    return sweep->search_room + combinations * each <= MAX_SEARCH_ROOM ||
           ws_fail(error, "the sweep has too many automatic curves; it may have %zu of this kind",
                   MAX_SEARCH_ROOM / WS_MAX(each, 1));
}

// Returns false after the last combination.
static bool next_combination(grid_t *grid) {
    for (size_t i = grid->dimension_count; i-- > 0;) {
        dimension_t *dimension = &grid->dimensions[i];
        if (++dimension->at < dimension->axis.count)
            return true;
        dimension->at = 0;
    }
    return false;
}

static size_t index_in_model(const grid_t *grid, const dimension_t *dimension) {
    return (size_t)(dimension->param - grid->series->model->params);
}

static void drop_ignored_values(const grid_t *grid, ws_params_t *given, ws_sweep_t *sweep) {
    const ws_model_t *model = grid->series->model;
    for (size_t i = 1; i < grid->dimension_count; i++) {
        const dimension_t *dimension = &grid->dimensions[i];
        if (dimension->ignoring_choices == 0)
            continue;
        const size_t index = index_in_model(grid, dimension),
                     needed = ws_needed_param(model, index);
        if (!(dimension->ignoring_choices >> ws_params_integer(given, needed) & 1))
            continue;
        ws_params_unset(given, index);
        if (!*sweep->warning && !ws_has_late_values(model, index))
            snprintf(sweep->warning, sizeof sweep->warning,
                     "%s: %s = %s, and any like it, ignores this setting of %s, as in earlier "
                     "releases. To apply it, set both keys in a section of their own for that %s",
                     dimension->setting->origin, model->params[needed].name,
                     ws_params_text(given, needed), dimension->param->name,
                     model->params[needed].name);
    }
}

// An axis that does not apply, such as the generators without a code, must not repeat the point.
static bool is_repeat(grid_t *grid, const ws_params_t *given) {
    ws_params_t *filled = ws_params_copy(given);
    ws_point_apply_defaults(grid->series->model, filled);
    bool repeats = false;
    grid->along = NULL;
    for (size_t i = 1; i < grid->dimension_count; i++) {
        dimension_t *dimension = &grid->dimensions[i];
        const size_t index = index_in_model(grid, dimension);
        const bool applies = (dimension->axis.is_auto || ws_params_is_set(given, index)) &&
                             ws_params_applies(filled, index);
        dimension->has_applied |= applies;
        const bool has_effect =
            applies && (dimension->axis.is_auto || ws_params_is_set(filled, index));
        dimension->has_had_effect |= has_effect;
        repeats |= !has_effect && dimension->at > 0;
        if (applies && dimension->param->is_curve_axis)
            grid->along = dimension;
    }
    ws_params_destroy(filled);
    return repeats;
}

static void locate_error(const grid_t *grid, ws_error_t *error) {
    const ws_section_t *section = grid->series->section;
    const char *origin = section ? section->origin : NULL;
    for (size_t i = 1; error->key && i < grid->dimension_count; i++)
        if (grid->dimensions[i].setting && strcmp(grid->dimensions[i].param->name, error->key) == 0)
            origin = grid->dimensions[i].setting->origin;
    if (section)
        ws_error_prefix(error, "in [%s]", section->name);
    if (origin)
        ws_error_prefix(error, "%s", origin);
}

static bool set_value(const grid_t *grid, const dimension_t *dimension, ws_params_t *given,
                      ws_error_t *error) {
    const char *key = dimension->param->name, *value = dimension->axis.values[dimension->at];
    const size_t index = index_in_model(grid, dimension);
    if (dimension->axis.is_auto)
        return true;
    if (!ws_params_parse(given, index, value, error))
        return false;
    if (!ws_param_names_file(dimension->param, value))
        return true;
    ws_attachment_t *file = ws_settings_file(grid->series->settings, key, value);
    return file ? ws_params_attach(given, index, file, error)
                : ws_fail_key(error, key, "the file %.200s did not come with the sweep", value);
}

static bool add_point(const grid_t *grid, const ws_params_t *given, ws_sweep_t *sweep,
                      ws_error_t *error) {
    const ws_model_t *model = grid->series->model;
    const dimension_t *seeds = &grid->dimensions[0];
    const uint64_t seed = strtoull(seeds->axis.values[seeds->at], NULL, 10);
    const char *series = grid->series->section ? grid->series->section->name : "";
    if (grid->question && grid->question->is_automatic)
        return ws_sweep_add_search(sweep, series, grid->question, model, seed, given, &grid->rule,
                                   error);
    ws_point_t *point = ws_point_new(model, seed, given, error);
    if (point)
        ws_sweep_add(sweep, series, point, &grid->rule);
    if (point && grid->question)
        ws_sweep_ask(sweep, grid->question);
    return point != NULL;
}

// A series has one question, so all its points must run along that question's axis.
static bool check_question(const grid_t *grid, const ws_params_t *given, ws_error_t *error) {
    const ws_model_t *model = grid->series->model;
    if (!grid->question || !model->params[grid->question->axis].needs || model->code)
        return true;
    ws_params_t *filled = ws_params_copy(given);
    ws_point_apply_defaults(model, filled);
    const bool applies = ws_params_applies(filled, grid->question->axis);
    ws_params_destroy(filled);
    const ws_param_t *axis = &model->params[grid->question->axis];
    return applies ||
           ws_fail_key(error, axis->needs,
                       "a target or a search runs along one axis, but %s does not apply to "
                       "every %s; use a section for each",
                       axis->name, axis->needs);
}

static int compare_values(const void *a, const void *b, void *values) {
    const double first = strtod(((char **)values)[*(const size_t *)a], NULL);
    const double second = strtod(((char **)values)[*(const size_t *)b], NULL);
    return (first > second) - (first < second);
}

// The curve axis varies fastest, so the point with its last value completes a curve. Its points are
// linked from the most errors to the fewest.
static void link_curve(grid_t *grid, ws_sweep_t *sweep) {
    const dimension_t *along = grid->along;
    if (along && along->at + 1 < along->axis.count)
        return;
    const size_t start = grid->curve_start, length = sweep->point_count - start;
    grid->curve_start = sweep->point_count;
    if (!along || length != along->axis.count)
        return;
    const bool do_errors_rise = ws_is_channel_probability(grid->series->model, along->param->name);
    size_t *rising = ws_alloc(length, sizeof *rising);
    for (size_t i = 0; i < length; i++)
        rising[i] = i;
    qsort_r(rising, length, sizeof *rising, compare_values, along->axis.values);
    for (size_t i = 0; i + 1 < length; i++)
        sweep->points[start + rising[i + do_errors_rise]].next_on_curve =
            start + rising[i + !do_errors_rise];
    free(rising);
}

static bool add_combination(grid_t *grid, ws_sweep_t *sweep, ws_error_t *error) {
    const ws_model_t *model = grid->series->model;
    ws_params_t *given = ws_params_new(model->params, model->param_count);
    bool ok = true;
    for (size_t i = 1; ok && i < grid->dimension_count; i++)
        ok = set_value(grid, &grid->dimensions[i], given, error);
    if (ok)
        drop_ignored_values(grid, given, sweep);
    if (ok && !is_repeat(grid, given)) {
        ok = check_question(grid, given, error) &&
             ws_pairing_set_block_frames(model, given, grid->block_frames, error) &&
             add_point(grid, given, sweep, error);
        if (ok)
            link_curve(grid, sweep);
    }
    if (!ok)
        locate_error(grid, error);
    ws_params_destroy(given);
    return ok;
}

static bool refuse_idle(const ws_setting_t *setting, const ws_model_t *model,
                        const ws_param_t *param, ws_error_t *error) {
    ws_error_set(error, NULL, "%s: %s applies only with ", setting->origin, param->name);
    ws_param_describe_needs(model->params, (size_t)(param - model->params), error->text,
                            sizeof error->text);
    return false;
}

static bool note_usage(expansion_t *expansion, const grid_t *grid, const dimension_t *dimension,
                       ws_error_t *error) {
    const ws_settings_t *settings = grid->series->settings;
    const ws_setting_t *setting = dimension->setting;
    // If the command line overrides a choice of the file, such as its code, the keys that went with
    // that choice may rightly apply nowhere.
    const bool is_fine = dimension->has_applied ||
                         (setting->scope != WS_SCOPE_COMMAND_LINE &&
                          ws_section_find(&settings->command_line, dimension->param->needs));
    const bool is_own = setting->scope == WS_SCOPE_SECTION || !grid->series->section;
    ws_sweep_t *sweep = expansion->sweep;
    if (is_own && dimension->has_applied && !dimension->has_had_effect && !*sweep->warning)
        snprintf(sweep->warning, sizeof sweep->warning,
                 "%s: %s has no effect with the other settings", setting->origin,
                 dimension->param->name);
    if (setting->scope == WS_SCOPE_SECTION)
        return is_fine || refuse_idle(setting, grid->series->model, dimension->param, error);
    usage_t *usage = setting->scope == WS_SCOPE_TOP
                         ? &expansion->top[setting - settings->top.settings]
                         : &expansion->command_line[setting - settings->command_line.settings];
    *usage = (usage_t){dimension->param, grid->series->model, usage->has_applied || is_fine};
    return true;
}

static bool check_usage(const ws_section_t *section, const usage_t *usages, ws_error_t *error) {
    for (size_t i = 0; i < section->count; i++)
        if (usages[i].param && !usages[i].has_applied)
            return refuse_idle(&section->settings[i], usages[i].model, usages[i].param, error);
    return true;
}

static bool expand_series(expansion_t *expansion, const ws_series_t *series, ws_error_t *error) {
    ws_sweep_t *sweep = expansion->sweep;
    const ws_grid_watcher_t *watcher = &expansion->watcher;
    ws_aims_t aims;
    bool ok = ws_aims_read(&aims, series, error);
    sweep->max_workers = aims.max_workers;
    expansion->is_paired |= aims.is_paired;
    if (!*sweep->warning)
        snprintf(sweep->warning, sizeof sweep->warning, "%s", aims.warning);
    grid_t grid = {.series = series,
                   .rule = aims.rule,
                   .question =
                       aims.has_question ? ws_sweep_keep_question(sweep, &aims.question) : NULL,
                   .block_frames = expansion->block_frames,
                   .curve_start = sweep->point_count,
                   .dimensions = ws_alloc(1 + series->model->param_count, sizeof(dimension_t))};
    if (expansion->block_frames > 0)
        ws_pairing_set_least_frames(&grid.rule, series->model, expansion->block_frames);

    ok = ok && add_dimensions(&grid, error) && check_size(&grid, sweep, error);
    for (size_t i = 1; ok && i < grid.dimension_count; i++)
        grid.dimensions[i].ignoring_choices =
            ws_ignoring_choices(series, index_in_model(&grid, &grid.dimensions[i]),
                                expansion->series, expansion->series_count);
    for (bool has_more = ok; has_more; has_more = ok && next_combination(&grid))
        ok = add_combination(&grid, sweep, error) &&
             (!watcher->may_grow || watcher->may_grow(watcher->context, sweep, error));
    for (size_t i = 0; i < grid.dimension_count; i++) {
        dimension_t *dimension = &grid.dimensions[i];
        if (dimension->axis.count > 1 || dimension->param->is_curve_axis)
            ws_sweep_add_axis(sweep, dimension->param->name);
        ok =
            ok && (!dimension->setting || i == 0 || note_usage(expansion, &grid, dimension, error));
        ws_axis_clear(&dimension->axis);
    }
    free(grid.dimensions);
    return ok;
}

static bool check_keys(const ws_section_t *section, const ws_series_t *series, size_t count,
                       ws_error_t *error) {
    for (size_t i = 0; section && i < section->count; i++)
        if (!ws_series_check_key(series, count, &section->settings[i], error) ||
            !ws_aims_check_key(series, count, &section->settings[i], error))
            return false;
    return true;
}

static bool expand_all(expansion_t *expansion, ws_error_t *error) {
    ws_sweep_destroy(expansion->sweep);
    expansion->sweep = ws_sweep_new();
    expansion->sweep->source = ws_strdup(expansion->series->settings->source);
    bool ok = true;
    for (size_t i = 0; ok && i < expansion->series_count; i++)
        ok = expand_series(expansion, &expansion->series[i], error);
    return ok;
}

// The size of paired blocks follows from the sizes that the points would have had, so a paired
// sweep is expanded twice.
static bool expand_and_group(expansion_t *expansion, ws_error_t *error) {
    if (!expand_all(expansion, error))
        return false;
    if (expansion->is_paired) {
        expansion->block_frames =
            ws_pairing_block_frames(expansion->sweep, expansion->series, expansion->series_count);
        if (!expand_all(expansion, error) || !ws_pairing_check(expansion->sweep, error))
            return false;
    }
    ws_group_points(expansion->sweep, expansion->is_paired);
    return true;
}

ws_sweep_t *ws_grid_expand(const ws_settings_t *settings, const ws_model_t *const *models,
                           ws_error_t *error) {
    return ws_grid_expand_watched(settings, models, (ws_grid_watcher_t){0}, error);
}

ws_sweep_t *ws_grid_expand_watched(const ws_settings_t *settings, const ws_model_t *const *models,
                                   ws_grid_watcher_t watcher, ws_error_t *error) {
    const size_t count = WS_MAX(settings->section_count, 1);
    ws_series_t *series = ws_alloc(count, sizeof *series);
    expansion_t expansion = {.watcher = watcher, .series = series, .series_count = count};

    // A misspelt key is the likeliest cause of any other error, so keys are checked first.
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = ws_series_open(&series[i], settings,
                            settings->section_count ? &settings->sections[i] : NULL, models, error);
    if (ok)
        ws_series_share_keys(series, count);
    ok = ok && check_keys(&settings->top, series, count, error) &&
         check_keys(&settings->command_line, series, count, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = check_keys(series[i].section, &series[i], 1, error);
    ok = ok && expand_and_group(&expansion, error);
    for (size_t i = 0; ok && i < settings->top.count; i++)
        ok = ws_series_check_values(series, count, &settings->top.settings[i], error);
    ok = ok && check_usage(&settings->top, expansion.top, error) &&
         check_usage(&settings->command_line, expansion.command_line, error);

    free(series);
    if (ok)
        return expansion.sweep;
    ws_sweep_destroy(expansion.sweep);
    return NULL;
}
