// What the user wrote: the keys and sections of a sweep file and the command line, as text.
#pragma once

#include "common/attachment.h"

// Where a setting stands; a later scope overrides an earlier one.
typedef enum { WS_SCOPE_TOP, WS_SCOPE_SECTION, WS_SCOPE_COMMAND_LINE } ws_scope_t;

enum {
    WS_MAX_SECTIONS = 10000,
    WS_MAX_SECTION_KEYS = 200,
    WS_MAX_SECTION_NAME_BYTES = 200,
    WS_MAX_FILES = 1000
};

typedef struct {
    char *key; // in lower case
    char *value;
    char *origin; // "FILE:LINE" or "command line"
    ws_scope_t scope;
} ws_setting_t;

typedef struct {
    char *name, *origin;
    ws_setting_t *settings;
    size_t count;
} ws_section_t;

// A file that a setting names.
typedef struct {
    char *label; // "KEY=NAME"
    ws_attachment_t *attachment;
} ws_named_file_t;

typedef struct {
    ws_section_t top, command_line;
    ws_section_t *sections;
    size_t section_count;
    ws_named_file_t *files;
    size_t file_count;
    char *source; // the file's text, then the command line's settings as comments
} ws_settings_t;

ws_settings_t *ws_settings_new(void);
void ws_settings_destroy(ws_settings_t *settings);

bool ws_settings_parse_file(ws_settings_t *settings, const char *file_name, const char *text,
                            ws_error_t *error);
bool ws_settings_parse_argument(ws_settings_t *settings, const char *argument, ws_error_t *error);

const ws_setting_t *ws_section_find(const ws_section_t *section, const char *key);

// Removes a key wherever it stands.
void ws_settings_drop(ws_settings_t *settings, const char *key);

bool ws_settings_add_file(ws_settings_t *settings, const char *label, const char *text,
                          ws_error_t *error);
ws_attachment_t *ws_settings_file(const ws_settings_t *settings, const char *key,
                                  const char *name); // or NULL
