#include "worker/desk/settings.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/text.h"
#include "protocol/address.h"
#include "protocol/keys/key.h"
#include "protocol/keys/release_key.h"
#include "sweep/settings.h"
#include "sweep/text_file.h"

enum { FORMAT = 1, MAX_MEGABYTES = 1 };
enum { NO, YES };

#define FORMAT_KEY "wavesweep-settings"

static const ws_param_t SETTINGS[WS_SAVED_COUNT] = {
    [WS_SAVED_CONNECT] = {.name = "connect",
                          .type = WS_PARAM_TEXT,
                          .help = "the coordinator's HOST:PORT"},
    [WS_SAVED_NAME] =
        {.name = "name",
         .type = WS_PARAM_TEXT,
         .help = "the name in reports; the key keeps the name under which it was admitted"},
    [WS_SAVED_THREADS] = WS_THREADS_PARAM,
    [WS_SAVED_HOURS] = WS_HOURS_PARAM(""),
    [WS_SAVED_AWAY_S] = WS_AWAY_S_PARAM(""),
    [WS_SAVED_MAX_LOAD] = WS_MAX_LOAD_PARAM(""),
    [WS_SAVED_IGNORE] = WS_IGNORE_PARAM(""),
    [WS_SAVED_ACCEPT_MODELS] = {.name = "accept-models",
                                WS_CHOICES("no", "yes"),
                                .default_help = "no",
                                .help = "yes lets every client of the farm run any code here"},
    [WS_SAVED_RELEASE_KEY] =
        {.name = "release-key",
         .type = WS_PARAM_TEXT,
         .help = "the worker upgrades itself to programs that this key has signed"},
};

ws_params_t *ws_saved_settings_new(void) {
    return ws_params_new(SETTINGS, WS_SAVED_COUNT);
}

static bool check_setting(const ws_params_t *settings, size_t index, ws_error_t *error) {
    const char *text = ws_params_text(settings, index);
    switch (ws_params_is_set(settings, index) ? index : WS_SAVED_COUNT) {
    case WS_SAVED_CONNECT:
        return ws_address_parse(&(ws_address_t){0}, text, false, error);
    case WS_SAVED_NAME:
        return ws_name_check(text, error);
    case WS_SAVED_HOURS:
        return ws_idle_parse_hours(&(ws_idle_rules_t){0}, text, error);
    case WS_SAVED_IGNORE:
        return ws_idle_parse_ignored(&(ws_idle_rules_t){0}, text, error);
    case WS_SAVED_RELEASE_KEY:
        return ws_release_key_parse(&(ws_release_key_t){0}, text, error);
    default:
        return true;
    }
}

bool ws_saved_settings_check(const ws_params_t *settings, ws_error_t *error) {
    for (size_t i = 0; i < WS_SAVED_COUNT; i++)
        if (!check_setting(settings, i, error))
            return false;
    return true;
}

static bool refuse_key(const char *key, ws_error_t *error) {
    ws_error_set(error, NULL, "there is no setting '%.60s'; the settings are", key);
    for (size_t i = 0; i < WS_SAVED_COUNT; i++)
        ws_text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", SETTINGS[i].name);
    return false;
}

static const char *without_quotes(char *value) {
    const size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
        return value;
    value[length - 1] = '\0';
    return value + 1;
}

static bool take_line(ws_params_t *settings, const ws_setting_t *line, ws_error_t *error) {
    if (streq(line->key, FORMAT_KEY))
        return true;
    const int found = ws_param_find(SETTINGS, WS_SAVED_COUNT, line->key);
    if (found < 0)
        return refuse_key(line->key, error);
    const size_t index = (size_t)found;
    if (ws_params_is_set(settings, index))
        return ws_fail(error, "%s is given twice", line->key);
    return ws_params_parse(settings, index, without_quotes(line->value), error) &&
           check_setting(settings, index, error);
}

static bool check_format(const ws_settings_t *lines, const char *path, ws_error_t *error) {
    const ws_setting_t *header = ws_section_find(&lines->top, FORMAT_KEY);
    int64_t format = 0;
    if (!header || !ws_parse_integer(without_quotes(header->value), &format) || format < FORMAT)
        return ws_fail(error, "%s: the line '" FORMAT_KEY " = %d' is missing", path, FORMAT);
    if (format > FORMAT)
        return ws_fail(error, "%s: the settings are from a newer wavesweep", path);
    return lines->section_count == 0 ||
           ws_fail(error, "%s: this file takes no [sections]", lines->sections[0].origin);
}

static bool take_lines(ws_params_t *settings, ws_settings_t *lines, const char *path,
                       ws_error_t *error) {
    // Those who write sweep files are used to underscores.
    for (size_t i = 0; i < lines->top.count; i++)
        for (char *c = lines->top.settings[i].key; (c = strchr(c, '_'));)
            *c = '-';
    if (!check_format(lines, path, error))
        return false;
    for (size_t i = 0; i < lines->top.count; i++)
        if (!take_line(settings, &lines->top.settings[i], error)) {
            ws_error_prefix(error, "%s", lines->top.settings[i].origin);
            return false;
        }
    if (ws_params_integer(settings, WS_SAVED_ACCEPT_MODELS) == NO)
        ws_params_unset(settings, WS_SAVED_ACCEPT_MODELS);
    return ws_params_is_set(settings, WS_SAVED_CONNECT) ||
           ws_fail(error, "%s: the line 'connect = HOST:PORT' is missing", path);
}

ws_params_t *ws_saved_settings_read(const char *path, ws_error_t *error) {
    char *text = ws_text_file_read(path, MAX_MEGABYTES, error);
    ws_settings_t *lines = ws_settings_new();
    ws_params_t *settings = ws_saved_settings_new();
    const bool ok = text && ws_settings_parse_file(lines, path, text, error) &&
                    take_lines(settings, lines, path, error);
    ws_settings_destroy(lines);
    free(text);
    if (ok)
        return settings;
    ws_params_destroy(settings);
    error->is_bad_input = true;
    return NULL;
}

static void print_setting(FILE *to, const ws_params_t *settings, size_t index) {
    const ws_param_t *setting = &SETTINGS[index];
    fprintf(to, "\n# %s", setting->help);
    if (setting->default_help)
        fprintf(to, " (default: %s)", setting->default_help);
    if (ws_params_is_set(settings, index))
        fprintf(to, "\n%s = %s\n", setting->name, ws_params_text(settings, index));
    else
        fprintf(to, "\n#%s =\n", setting->name);
}

bool ws_saved_settings_write(const ws_params_t *settings, bool is_of_desk, const char *path,
                             ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    fprintf(to, "# Saved by 'wavesweep join'.%s\n" FORMAT_KEY " = %d\n",
            is_of_desk ? " The worker follows changes to this file within seconds." : "", FORMAT);
    for (size_t i = 0; i < (is_of_desk ? WS_SAVED_COUNT : WS_SAVED_THREADS); i++)
        print_setting(to, settings, i);
    ws_text_stream_close(to);
    const bool ok = ws_file_replace(path, (ws_reader_t){(uint8_t *)text, length}, error);
    free(text);
    return ok;
}

// The value has been checked against a description of the same type and range.
static void copy_value(ws_params_t *to, size_t to_index, const ws_params_t *from,
                       size_t from_index) {
    ws_error_t ignored;
    ws_params_parse(to, to_index, ws_params_text(from, from_index), &ignored);
}

void ws_saved_settings_take_options(ws_params_t *settings, const ws_params_t *options,
                                    size_t count) {
    for (size_t i = 0; i < WS_SAVED_COUNT; i++) {
        const int option = ws_param_find(ws_params_description(options), count, SETTINGS[i].name);
        if (option < 0 || !ws_params_is_set(options, (size_t)option))
            continue;
        if (i == WS_SAVED_ACCEPT_MODELS)
            ws_params_set_integer(settings, i, YES);
        else
            copy_value(settings, i, options, (size_t)option);
    }
}

void ws_saved_settings_fill_options(const ws_params_t *settings, ws_params_t *options,
                                    size_t count) {
    for (size_t i = 0; i < WS_SAVED_COUNT; i++) {
        const int option = ws_param_find(ws_params_description(options), count, SETTINGS[i].name);
        if (option < 0 || ws_params_is_set(options, (size_t)option) ||
            !ws_params_is_set(settings, i))
            continue;
        if (i == WS_SAVED_ACCEPT_MODELS)
            ws_params_set_integer(options, (size_t)option, 0); // a flag
        else
            copy_value(options, (size_t)option, settings, i);
    }
}
