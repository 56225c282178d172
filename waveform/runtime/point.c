#include "waveform/runtime/point.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/runtime/estimates.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void ws_point_apply_defaults(const ws_model_t *model, ws_params_t *params) {
    if (model->imply)
        model->imply(params);
    ws_params_apply_defaults(params);
}

static bool resolve(const ws_model_t *model, ws_params_t *params, ws_shape_t *shape,
                    ws_error_t *error) {
    ws_point_apply_defaults(model, params);
    return model->resolve(params, shape, error);
}

// Whether the values in `trial` resolve to the point's. It destroys `trial`.
static bool gives_same_point(const ws_point_t *point, ws_params_t *trial) {
    ws_shape_t shape = {0};
    ws_error_t ignored;
    const bool is_same =
        resolve(point->model, trial, &shape, &ignored) && ws_params_equal(trial, point->params);
    ws_params_destroy(trial);
    return is_same;
}

// Whether the value is just the parameter's fixed default. The model cannot tell if such a value
// was given, so leaving it out needs no trial.
static bool is_plain_default(const ws_params_t *params, size_t index) {
    const ws_param_t *param = &ws_params_description(params)[index];
    return param->default_text && !param->instead_of && !ws_params_attachment(params, index) &&
           strcmp(ws_params_text(params, index), param->default_text) == 0;
}

// Gives `params` the point's value, in place of `other` unless that is negative.
static void add_value(const ws_point_t *point, size_t index, int other, ws_params_t *params) {
    ws_error_t out_of_range;
    if (ws_params_parse(params, index, ws_params_text(point->params, index), &out_of_range) &&
        other >= 0)
        ws_params_unset(params, (size_t)other);
}

static void add_plain_defaults(const ws_point_t *point, ws_params_t *kept) {
    for (size_t i = 0; i < point->model->param_count; i++)
        if (!ws_params_is_set(kept, i) && is_plain_default(point->params, i))
            add_value(point, i, -1, kept);
}

// Adds to `kept` each derived value before `end` that leaves the point the same. Of two keys that
// say one thing, the first replaces the second. Returns whether none was replaced.
static bool add_derived_values(const ws_point_t *point, size_t end, ws_params_t *kept) {
    const ws_param_t *params = point->model->params;
    const size_t count = point->model->param_count;
    bool has_only_added = true;
    for (size_t i = 0; i < end; i++) {
        if (ws_params_is_set(kept, i) || !ws_params_is_set(point->params, i))
            continue;
        const int other =
            params[i].instead_of ? ws_param_find(params, count, params[i].instead_of) : -1;
        if (other >= 0 && (size_t)other < i)
            continue;
        ws_params_t *more = ws_params_copy(kept);
        add_value(point, i, other, more);
        if (!gives_same_point(point, more))
            continue;
        has_only_added &= other < 0;
        add_value(point, i, other, kept);
    }
    return has_only_added;
}

// Returns the fewest values that give the point, which are the same however it was written. First
// the derived values are added to the given ones. Then each value, from the last to the first, is
// left out if a trial shows that the point stays the same.
//
// Three shortcuts save work. Until a given value has been left out, leaving out a derived one only
// undoes its addition, and needs no trial. For that reason the values after the last given one are
// not added at all. And the plain defaults stay until the end, so that no trial parses them again.
static ws_params_t *without_defaults(const ws_point_t *point, const ws_params_t *given) {
    size_t end = point->model->param_count;
    while (end > 0 && !ws_params_is_set(given, end - 1))
        end--;
    ws_params_t *kept = ws_params_copy(given);
    add_plain_defaults(point, kept);
    bool is_retracing = add_derived_values(point, end, kept);
    for (size_t i = end; i-- > 0;) {
        if (!ws_params_is_set(kept, i) || is_plain_default(kept, i))
            continue;
        if (!is_retracing || ws_params_is_set(given, i)) {
            ws_params_t *fewer = ws_params_copy(kept);
            ws_params_unset(fewer, i);
            if (!gives_same_point(point, fewer))
                continue;
            is_retracing = false;
        }
        ws_params_unset(kept, i);
    }
    for (size_t i = 0; i < point->model->param_count; i++)
        if (is_plain_default(kept, i))
            ws_params_unset(kept, i);
    return kept;
}

static char *format_settings(const ws_point_t *point, const ws_params_t *fewest, bool is_identity) {
    const ws_model_t *model = point->model;
    ws_params_t *left = ws_params_copy(fewest);
    size_t size = 1;
    for (size_t i = 0; i < model->param_count; i++)
        size += strlen(model->params[i].name) + strlen(ws_params_text(point->params, i)) +
                sizeof(ws_hash_text_t) + 2;
    char *text = ws_alloc(size, 1);
    for (;;) {
        const ws_param_t *first = NULL;
        for (size_t i = 0; i < model->param_count; i++)
            if (ws_params_is_set(left, i) &&
                (!is_identity || model->params[i].bearing == WS_BEARS_ON_BLOCKS) &&
                (!first || strcmp(model->params[i].name, first->name) < 0))
                first = &model->params[i];
        if (!first)
            break;
        const size_t index = (size_t)(first - model->params);
        const ws_attachment_t *file = ws_params_attachment(point->params, index);
        if (file)
            ws_text_append(text, size, "%s=@%s\n", first->name,
                           ws_hash_hex(ws_attachment_hash(file)).text);
        else
            ws_text_append(text, size, "%s=%s\n", first->name,
                           ws_params_text(point->params, index));
        ws_params_unset(left, index);
    }
    char *settings = ws_strdup(text);
    free(text);
    ws_params_destroy(left);
    return settings;
}

ws_point_t *ws_point_new(const ws_model_t *model, uint64_t seed, const ws_params_t *given,
                         ws_error_t *error) {
    ws_shape_t shape = {0};
    ws_params_t *params = ws_params_copy(given);
    if (!resolve(model, params, &shape, error)) {
        ws_params_destroy(params);
        return NULL;
    }
    ws_point_t *point = ws_alloc(1, sizeof *point);
    *point = (ws_point_t){.model = model, .seed = seed, .params = params, .shape = shape};
    ws_attachment_keep(model->code);
    point->layout = ws_layout_of(model, &shape);
    if (model->plan)
        point->plan = model->plan(params);
    ws_params_t *fewest = without_defaults(point, given);
    point->settings = format_settings(point, fewest, false);
    char *identifying = format_settings(point, fewest, true);
    ws_params_destroy(fewest);

    char heading[WS_MAX_VALUE_BYTES];
    snprintf(heading, sizeof heading, "%s\n%" PRIu32 "\n%" PRIu64 "\n",
             ws_model_address(model).text, model->revision, seed);
    const ws_hash_t heading_hash = ws_hash(NULL, heading, strlen(heading));
    point->identity = ws_hash(&heading_hash, identifying, strlen(identifying));
    free(identifying);
    return point;
}

static bool attach(ws_params_t *given, size_t index, ws_error_t *error) {
    const char *name = ws_params_text(given, index);
    ws_attachment_t *file = ws_attachment_at(name);
    const bool ok = file ? ws_params_attach(given, index, file, error)
                         : ws_fail(error, "the file %.60s is not at hand", name);
    ws_attachment_release(file);
    return ok;
}

static bool parse_setting(const ws_model_t *model, ws_params_t *given, char *line,
                          ws_error_t *error) {
    const char *name = strsep(&line, "=");
    const int index = ws_param_find(model->params, model->param_count, name);
    if (index < 0 || !line)
        return ws_fail(error, "model %s has no parameter '%.60s'", model->name, name);
    return ws_params_parse(given, (size_t)index, line, error) &&
           (!ws_param_names_file(&model->params[index], line) ||
            attach(given, (size_t)index, error));
}

ws_params_t *ws_point_parse_settings(const ws_model_t *model, const char *settings,
                                     ws_error_t *error) {
    ws_params_t *given = ws_params_new(model->params, model->param_count);
    char *copy = ws_strdup(settings);
    bool ok = true;
    for (char *rest = copy; ok && rest && *rest;)
        ok = parse_setting(model, given, strsep(&rest, "\n"), error);
    free(copy);
    if (ok)
        return given;
    ws_params_destroy(given);
    return NULL;
}

ws_point_t *ws_point_parse(const ws_model_t *model, uint64_t seed, const char *settings,
                           ws_error_t *error) {
    ws_params_t *given = ws_point_parse_settings(model, settings, error);
    ws_point_t *point = given ? ws_point_new(model, seed, given, error) : NULL;
    ws_params_destroy(given);
    return point;
}

size_t ws_point_files(const ws_point_t *point, ws_attachment_t *files[WS_MAX_POINT_FILES]) {
    size_t count = 0;
    if (point->model->code)
        files[count++] = point->model->code;
    for (size_t i = 0; i < point->model->param_count && count < WS_MAX_POINT_FILES; i++)
        if (ws_params_attachment(point->params, i))
            files[count++] = ws_params_attachment(point->params, i);
    return count;
}

ws_attachment_t *ws_point_code(const ws_point_t *point) {
    const ws_model_t *model = point->model;
    for (size_t i = 0; i < model->param_count; i++)
        if (ws_params_attachment(point->params, i) && model->params[i].format->is_code)
            return ws_params_attachment(point->params, i);
    return model->code;
}

bool ws_point_code_hash(const ws_point_t *point, ws_hash_t *hash) {
    const ws_attachment_t *first = ws_point_code(point);
    if (first)
        *hash = *ws_attachment_hash(first);
    for (size_t i = 0; first && i < point->model->param_count; i++) {
        const ws_attachment_t *file = ws_params_attachment(point->params, i);
        if (file && file != first && point->model->params[i].format->is_code)
            *hash = ws_hash(hash, ws_attachment_hash(file), sizeof *hash);
    }
    return first != NULL;
}

ws_point_t *ws_point_copy(const ws_point_t *point) {
    ws_point_t *copy = ws_alloc(1, sizeof *copy);
    *copy = *point;
    copy->params = ws_params_copy(point->params);
    copy->settings = ws_strdup(point->settings);
    ws_attachment_keep(copy->model->code);
    return copy;
}

size_t ws_point_bytes(const ws_point_t *point) {
    // Values that are no default have a text of their own, and most are in the settings too.
    enum { KEY_BYTES = 4, VALUE_BYTES = 16, ALLOCATION_BYTES = 600, TEXT_COPIES = 4 };
    size_t bytes = sizeof *point + ALLOCATION_BYTES + TEXT_COPIES * strlen(point->settings);
    for (size_t i = 0; i < point->model->param_count; i++)
        bytes += KEY_BYTES + (ws_params_is_set(point->params, i) ? VALUE_BYTES : 0);
    return bytes;
}

void ws_point_destroy(ws_point_t *point) {
    if (!point)
        return;
    ws_params_destroy(point->params);
    ws_attachment_release(point->model->code);
    free(point->settings);
    free(point);
}
