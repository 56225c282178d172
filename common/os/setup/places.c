#include "common/os/setup/places.h"

#include "common/os/setup/system_places.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

ws_path_t ws_path_format(const char *format, ...) {
    ws_path_t path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    for (char *slash = path.text; (slash = strchr(slash, '/')); slash++)
        *slash = ws_path_separator;
    return path;
}

ws_path_t ws_member_key_beside(const char *settings_path) {
    const ws_path_t path = ws_path_format("%s", settings_path);
    const char *last = strrchr(path.text, ws_path_separator);
    return ws_path_format("%.*ssecret.key", last ? (int)(last + 1 - path.text) : 0, path.text);
}

static void name_files(ws_member_files_t *files, const char *folder) {
    files->folder = ws_path_format("%s", folder);
    files->settings = ws_path_format("%s/settings.ini", folder);
    files->key = ws_member_key_beside(files->settings.text);
    files->pending_settings = ws_path_format("%s/pending.ini", folder);
}

bool ws_places_find(ws_places_t *places, bool is_system, ws_error_t *error) {
    places->is_system = is_system;
    if (!ws_system_places_find(places, error))
        return false;
    const char *settings = places->settings_folder.text, *commands = places->command_folder.text;
    name_files(&places->desk, ws_path_format("%s/desk", settings).text);
    name_files(&places->client, ws_path_format("%s/client", settings).text);
    places->worker_folder = ws_path_format("%s%s", commands, is_system ? "/worker" : "");
    places->command = ws_path_format("%s/%s", commands, ws_program_file_name);
    places->worker_program =
        ws_path_format("%s/%s", places->worker_folder.text, ws_program_file_name);
    return true;
}

const char *ws_places_root(void) {
    const char *root = getenv("WAVESWEEP_JOIN_ROOT");
    return root ? root : "";
}
