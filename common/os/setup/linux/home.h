// The user's folders, as the XDG Base Directory Specification names them.
#pragma once

#include "common/os/setup/places.h"

// Returns the path of something in the user's home folder, or "" if the user has none.
ws_path_t ws_home_path(const char *name);

// Returns the user's folder for settings, or "" if there is none.
ws_path_t ws_home_config_folder(void);
