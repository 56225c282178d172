// What each operating system contributes to places.c.
#pragma once

#include "common/os/setup/places.h"

extern const char ws_path_separator;
extern const char ws_program_file_name[];

// Fills in `settings_folder` and `command_folder`, according to `is_system`.
bool ws_system_places_find(ws_places_t *places, ws_error_t *error);
