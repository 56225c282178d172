#include "report/plot/overlay/request.h"

#include "common/memory.h"
#include "common/os/file_info.h"

#include <string.h>

typedef enum { X, Y, BY, WHERE, NAME, UNIT, KEY_COUNT } setting_t;

static const char *const KEYS[KEY_COUNT] = {":x=", ":y=", ":by=", ":where=", ":name=", ":unit="};

// Ends the text at its next setting, and returns that one's value, or NULL if there is none. Any
// other colon is part of a name.
static char *cut_at_setting(char *text, setting_t *key) {
    for (char *colon = text; (colon = strchr(colon, ':')); colon++)
        for (*key = X; *key < KEY_COUNT; ++*key)
            if (strncmp(colon, KEYS[*key], strlen(KEYS[*key])) == 0) {
                *colon = '\0';
                return colon + strlen(KEYS[*key]);
            }
    return NULL;
}

static bool take(ws_overlay_request_t *request, setting_t key, const char *value,
                 ws_error_t *error) {
    if (key == NAME) {
        request->name = value;
        return true;
    }
    if (key == UNIT) {
        request->is_percent = strcmp(value, "percent") == 0 || strcmp(value, "%") == 0;
        return request->is_percent || ws_fail(error, "--overlay knows only :unit=percent");
    }
    ws_overlay_values_t *values =
        (ws_overlay_values_t *[]){&request->x, &request->y, &request->by, &request->where}[key];
    if (!*value || (key == WHERE && !strchr(value, '=')))
        return ws_fail(error, "--overlay needs %s after '%s'",
                       key == WHERE ? "COLUMN=VALUE" : "a column", KEYS[key]);
    if (values->count == WS_MAX_OVERLAY_SETTINGS)
        return ws_fail(error, "--overlay has '%s' too often", KEYS[key]);
    values->items[values->count++] = value;
    return true;
}

bool ws_overlay_request_parse(ws_overlay_request_t *request, const char *text, ws_error_t *error) {
    *request = (ws_overlay_request_t){.path = ws_strdup(text)};
    if (ws_file_info(text).kind != WS_NO_FILE)
        return true;
    setting_t next_key = X;
    for (char *next = cut_at_setting(request->path, &next_key); next;) {
        const setting_t key = next_key;
        char *value = next;
        next = cut_at_setting(value, &next_key);
        if (!take(request, key, value, error))
            return false;
    }
    return true;
}
