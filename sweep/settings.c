// inih is not used: it cuts long lines and section names without saying so, reads an indented key
// as a value, and reports neither empty sections nor line numbers.
#include "sweep/settings.h"

#include "common/memory.h"
#include "common/text.h"
#include "sweep/text_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ws_settings_t *ws_settings_new(void) {
    ws_settings_t *settings = ws_alloc(1, sizeof *settings);
    settings->source = ws_strdup("");
    return settings;
}

// Without a key, it drops them all.
static void drop_settings(ws_section_t *section, const char *key) {
    size_t kept = 0;
    for (size_t i = 0; i < section->count; i++) {
        const ws_setting_t setting = section->settings[i];
        if (key && strcmp(setting.key, key) != 0) {
            section->settings[kept++] = setting;
            continue;
        }
        free(setting.key);
        free(setting.value);
        free(setting.origin);
    }
    section->count = kept;
}

void ws_settings_drop(ws_settings_t *settings, const char *key) {
    drop_settings(&settings->top, key);
    drop_settings(&settings->command_line, key);
    for (size_t i = 0; i < settings->section_count; i++)
        drop_settings(&settings->sections[i], key);
}

static void clear_section(ws_section_t *section) {
    drop_settings(section, NULL);
    free(section->settings);
    free(section->name);
    free(section->origin);
}

void ws_settings_destroy(ws_settings_t *settings) {
    if (!settings)
        return;
    clear_section(&settings->top);
    clear_section(&settings->command_line);
    for (size_t i = 0; i < settings->section_count; i++)
        clear_section(&settings->sections[i]);
    for (size_t i = 0; i < settings->file_count; i++) {
        free(settings->files[i].label);
        ws_attachment_release(settings->files[i].attachment);
    }
    free(settings->files);
    free(settings->sections);
    free(settings->source);
    free(settings);
}

const ws_setting_t *ws_section_find(const ws_section_t *section, const char *key) {
    for (size_t i = 0; i < section->count; i++)
        if (strcmp(section->settings[i].key, key) == 0)
            return &section->settings[i];
    return NULL;
}

static void add_to_source(ws_settings_t *settings, const char *prefix, const char *text) {
    const size_t size = strlen(settings->source) + strlen(prefix) + strlen(text) + 2;
    char *source = ws_alloc(size, 1);
    snprintf(source, size, "%s%s%s\n", settings->source, prefix, text);
    free(settings->source);
    settings->source = source;
}

static bool check_printable(const char *text, ws_error_t *error) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if ((iscntrl(*c) && *c != '\t') || (c[0] == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0))
            return ws_fail(error, "there is a control character here");
    return true;
}

static bool add_setting(ws_section_t *section, ws_scope_t scope, const char *origin, char *line,
                        ws_error_t *error) {
    char *value = strchr(line, '=');
    if (!value)
        return ws_fail(error, "expected 'key = value' or '[series]', not '%.60s'", line);
    *value = '\0';
    value = ws_text_trim(value + 1);
    char *key = ws_text_trim(line);
    for (char *c = key; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (!*key)
        return ws_fail(error, "there is no key before '='");
    if (!*value)
        return ws_fail(error, "%.60s has no value", key);
    const ws_setting_t *earlier = ws_section_find(section, key);
    if (earlier)
        return ws_fail(error, "%.60s is given twice (first at %s); list its values with commas",
                       key, earlier->origin);
    if (section->count == WS_MAX_SECTION_KEYS)
        return ws_fail(error, "there are more than %d keys", WS_MAX_SECTION_KEYS);
    section->settings = ws_grow(section->settings, section->count, sizeof(ws_setting_t));
    section->settings[section->count++] =
        (ws_setting_t){ws_strdup(key), ws_strdup(value), ws_strdup(origin), scope};
    return true;
}

static bool add_section(ws_settings_t *settings, const char *origin, char *line,
                        ws_error_t *error) {
    char *end = line;
    for (size_t depth = 1; depth > 0 && *end;) {
        end++;
        depth += (*end == '[') - (*end == ']');
    }
    if (!*end)
        return ws_fail(error, "the section's name has no closing ']'");
    const char *after = ws_text_trim(end + 1);
    if (*after && !strchr(";#", *after))
        return ws_fail(error, "'%.60s' follows the section's name; put it on its own line", after);
    *end = '\0';
    const char *name = ws_text_trim(line + 1);
    if (!*name || strlen(name) > WS_MAX_SECTION_NAME_BYTES)
        return ws_fail(error, "a section's name takes 1 to %d bytes", WS_MAX_SECTION_NAME_BYTES);
    if (!check_printable(name, error))
        return false;
    if (settings->section_count == WS_MAX_SECTIONS)
        return ws_fail(error, "there are more than %d sections", WS_MAX_SECTIONS);
    for (size_t i = 0; i < settings->section_count; i++)
        if (strcmp(settings->sections[i].name, name) == 0)
            return ws_fail(error, "section [%s] is given twice (first at %s)", name,
                           settings->sections[i].origin);
    settings->sections = ws_grow(settings->sections, settings->section_count, sizeof(ws_section_t));
    settings->sections[settings->section_count++] =
        (ws_section_t){.name = ws_strdup(name), .origin = ws_strdup(origin)};
    return true;
}

// "0; 2; 4" would silently be the value 0 and a comment.
static bool cut_comment(char *line, ws_error_t *error) {
    char *comment = strpbrk(line, ";#");
    if (!comment)
        return true;
    if (*comment == ';' && comment > line && !isspace((unsigned char)comment[-1]) &&
        strpbrk(comment, "0123456789") && !comment[strspn(comment, "0123456789+-.,:;eE] \t")])
        return ws_fail(error,
                       "';' starts a comment, which would hide '%.60s'; separate values "
                       "with commas, or put a space before a comment",
                       comment);
    *comment = '\0';
    return true;
}

static bool parse_line(ws_settings_t *settings, const char *origin, char *line, ws_error_t *error) {
    line = ws_text_trim(line);
    if (*line != '[') // a series keeps its name as it was typed
        ws_text_make_plain(line);
    line = ws_text_trim(line);
    if (*line == '[')
        return add_section(settings, origin, line, error);
    if (!cut_comment(line, error) || !check_printable(line, error))
        return false;
    if (!*line)
        return true;
    if (settings->section_count == 0)
        return add_setting(&settings->top, WS_SCOPE_TOP, origin, line, error);
    return add_setting(&settings->sections[settings->section_count - 1], WS_SCOPE_SECTION, origin,
                       line, error);
}

bool ws_settings_parse_file(ws_settings_t *settings, const char *file_name, const char *text,
                            ws_error_t *error) {
    add_to_source(settings, "", text);
    char *copy = ws_strdup(text), *rest = copy;
    bool ok = true;
    for (size_t line_number = 1; ok && rest; line_number++) {
        char origin[320];
        snprintf(origin, sizeof origin, "%.290s:%zu", file_name, line_number);
        ok = parse_line(settings, origin, strsep(&rest, "\n"), error);
        if (!ok)
            ws_error_prefix(error, "%s", origin);
    }
    free(copy);
    return ok;
}

bool ws_settings_parse_argument(ws_settings_t *settings, const char *argument, ws_error_t *error) {
    static const char ORIGIN[] = "command line";
    add_to_source(settings, "; command line: ", argument);
    char *copy = ws_strdup(argument);
    ws_text_make_plain(copy);
    const bool ok =
        check_printable(copy, error) &&
        add_setting(&settings->command_line, WS_SCOPE_COMMAND_LINE, ORIGIN, copy, error);
    if (!ok)
        ws_error_prefix(error, "%s", ORIGIN);
    free(copy);
    return ok;
}

bool ws_settings_add_file(ws_settings_t *settings, const char *label, const char *text,
                          ws_error_t *error) {
    const size_t length = strlen(text);
    const char *name = label + strcspn(label, "=") + (strchr(label, '=') != NULL);
    if (length > WS_MAX_ATTACHMENT_BYTES)
        return ws_fail(error, "%.300s is too large: it has %zu bytes, and the limit is %d", name,
                       length, WS_MAX_ATTACHMENT_BYTES);
    if (settings->file_count == WS_MAX_FILES)
        return ws_fail(error, "the sweep names more than %d files; split it", WS_MAX_FILES);
    settings->files = ws_grow(settings->files, settings->file_count, sizeof(ws_named_file_t));
    ws_attachment_t *attachment = ws_attachment_of_text(text, length);
    ws_attachment_set_name(attachment, name);
    settings->files[settings->file_count++] = (ws_named_file_t){ws_strdup(label), attachment};
    return true;
}

ws_attachment_t *ws_settings_file(const ws_settings_t *settings, const char *key,
                                  const char *name) {
    const size_t length = strlen(key);
    for (size_t i = 0; i < settings->file_count; i++) {
        const char *label = settings->files[i].label;
        if (strncmp(label, key, length) == 0 && label[length] == '=' &&
            strcmp(label + length + 1, name) == 0)
            return settings->files[i].attachment;
    }
    return NULL;
}
