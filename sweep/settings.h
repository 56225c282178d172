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

// Creates empty settings.
ws_settings_t *ws_settings_new(void);

// Destroys the settings, and releases their files.
void ws_settings_destroy(ws_settings_t *settings);

// Adds the keys and sections of a sweep file's text. `file_name` is for messages.
bool ws_settings_parse_file(ws_settings_t *settings, const char *file_name, const char *text,
                            ws_error_t *error);

// Adds one key=value of the command line.
bool ws_settings_parse_argument(ws_settings_t *settings, const char *argument, ws_error_t *error);

// Returns the section's setting of a key, or NULL.
const ws_setting_t *ws_section_find(const ws_section_t *section, const char *key);

// Removes a key wherever it stands.
void ws_settings_drop(ws_settings_t *settings, const char *key);

// Keeps the text of a file that a setting names, under the label "KEY=NAME".
bool ws_settings_add_file(ws_settings_t *settings, const char *label, const char *text,
                          ws_error_t *error);

// Returns the file that was added for this key and name, or NULL.
ws_attachment_t *ws_settings_file(const ws_settings_t *settings, const char *key, const char *name);
