#include "sweep/input/named_files.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "common/os/path.h"
#include "sweep/axis.h"
#include "sweep/keys.h"
#include "sweep/own_models.h"
#include "sweep/text_file.h"
#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/files/matrix_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_MEGABYTES = 64 };

// The keys of a model, or of every sweep.
typedef struct {
    const ws_param_t *params;
    size_t count;
} keys_t;

static bool is_model_key(const ws_param_t *param) {
    return param == &ws_sweep_keys[WS_KEY_MODEL];
}

static const ws_param_t *file_param(const keys_t *keys, size_t count, const char *key) {
    for (size_t i = 0; i < count; i++) {
        const int index = ws_param_find(keys[i].params, keys[i].count, key);
        if (index >= 0 && (keys[i].params[index].format || is_model_key(&keys[i].params[index])))
            return &keys[i].params[index];
    }
    return NULL;
}

// From "line 7: why" to "PATH:7: why", which editors can follow.
static void name_file_in_error(const char *path, ws_error_t *error) {
    const ws_error_t was = *error;
    const size_t skipped = strlen("line ");
    if (strncmp(was.text, "line ", skipped) == 0 && isdigit((unsigned char)was.text[skipped]))
        ws_error_set(error, NULL, "%.300s:%s", path, was.text + skipped);
    else
        ws_error_prefix(error, "%.300s", path);
}

// JSON is left as it is, since a curly quote within a string would end the string if it became
// ASCII.
static bool is_json(const char *text) {
    return text[strspn(text, "[ \t\n")] == '{' && strchr(text, '"');
}

static char *read_text(const ws_param_t *param, const char *path, ws_error_t *error) {
    if (is_model_key(param))
        return ws_own_model_read(path, error);
    char *text = ws_text_file_read(path, MAX_FILE_MEGABYTES, error);
    if (!text)
        return NULL;
    if (!param->format->is_code && !is_json(text))
        ws_text_make_plain(text);
    ws_file_notes_listen(stderr, path);
    char *tidy = ws_file_format_tidy(
        param->format == &ws_alist_format ? &ws_matrix_file_format : param->format, text, error);
    ws_file_notes_listen(NULL, NULL);
    if (!tidy)
        name_file_in_error(path, error);
    free(text);
    return tidy;
}

static bool read_file(ws_settings_t *settings, const ws_param_t *param, const char *name,
                      const char *sweep_path, ws_error_t *error) {
    if (!(is_model_key(param) ? ws_names_own_model(name) : ws_param_names_file(param, name)) ||
        ws_settings_file(settings, param->name, name))
        return true;
    const char *slash = ws_path_is_absolute(name) ? NULL : strrchr(sweep_path, '/');
    char path[2 * WS_MAX_VALUE_BYTES], label[2 * WS_MAX_VALUE_BYTES];
    snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - sweep_path) : 0, sweep_path,
             name);
    snprintf(label, sizeof label, "%s=%s", param->name, name);
    char *text = read_text(param, path, error);
    const bool ok = text && ws_settings_add_file(settings, label, text, error);
    free(text);
    return ok;
}

static bool read_section(ws_settings_t *settings, const ws_section_t *section,
                         const char *sweep_path, const keys_t *keys, size_t key_count,
                         ws_error_t *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < section->count; i++) {
        const ws_setting_t *setting = &section->settings[i];
        const ws_param_t *param = file_param(keys, key_count, setting->key);
        const ws_setting_t *overrider = ws_section_find(&settings->command_line, setting->key);
        if (!param || (overrider && overrider != setting))
            continue;
        // Another model may have the same key with other choices, so the values are not checked
        // here, but when the grid is expanded.
        const ws_param_t any_text = {.name = param->name, .type = WS_PARAM_TEXT};
        ws_axis_t names;
        ok = ws_axis_parse(&names, &any_text, setting->value, error);
        for (size_t j = 0; ok && j < names.count; j++)
            ok = read_file(settings, param, names.values[j], sweep_path, error);
        ws_axis_clear(&names);
        if (!ok)
            ws_error_prefix(error, "%s", setting->origin);
    }
    return ok;
}

static bool read_sections(ws_settings_t *settings, const char *sweep_path, const keys_t *keys,
                          size_t count, ws_error_t *error) {
    bool ok = read_section(settings, &settings->command_line, "", keys, count, error) &&
              read_section(settings, &settings->top, sweep_path, keys, count, error);
    for (size_t i = 0; ok && i < settings->section_count; i++)
        ok = read_section(settings, &settings->sections[i], sweep_path, keys, count, error);
    return ok;
}

// A model of the user's own may have a key such as `sites` for something else than a file. So the
// built-in models count only where the sweep may use one.
static bool may_use_built_in(const ws_settings_t *settings) {
    const ws_setting_t *above = ws_section_find(&settings->command_line, "model");
    if (above)
        return !ws_names_own_model(above->value);
    above = ws_section_find(&settings->top, "model");
    for (size_t i = 0; i < WS_MAX(settings->section_count, 1); i++) {
        const ws_setting_t *own =
            settings->section_count ? ws_section_find(&settings->sections[i], "model") : NULL;
        own = own ? own : above;
        if (!own || !ws_names_own_model(own->value))
            return true;
    }
    return false;
}

bool ws_named_files_read(ws_settings_t *settings, const char *sweep_path,
                         const ws_model_t *const *models, ws_error_t *error) {
    bool ok =
        read_sections(settings, sweep_path, &(keys_t){ws_sweep_keys, WS_SWEEP_KEY_COUNT}, 1, error);
    keys_t *keys = NULL;
    size_t count = 0;
    for (size_t i = 0; ok && i < settings->file_count; i++) {
        if (strncmp(settings->files[i].label, "model=", strlen("model=")) != 0)
            continue;
        const ws_model_t *own = ws_own_model_open(settings->files[i].attachment, error);
        ok = own != NULL;
        keys = ws_grow(keys, count, sizeof *keys);
        keys[count++] = own ? (keys_t){own->params, own->param_count} : (keys_t){0};
    }
    for (; may_use_built_in(settings) && *models; models++) {
        keys = ws_grow(keys, count, sizeof *keys);
        keys[count++] = (keys_t){(*models)->params, (*models)->param_count};
    }
    ok = ok && read_sections(settings, sweep_path, keys, count, error);
    free(keys);
    return ok;
}
