// How this system writes the paths of files. Every system takes '/' between folders.
#pragma once

#include <stdbool.h>

// Returns whether the path means the same from every folder.
bool ws_path_is_absolute(const char *path);

// Returns a copy of the path that has only '/' between its folders. Release it with free().
char *ws_path_with_slashes(const char *path);
