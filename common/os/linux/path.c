#include "common/os/path.h"

#include "common/memory.h"

bool ws_path_is_absolute(const char *path) {
    return *path == '/';
}

char *ws_path_with_slashes(const char *path) {
    return ws_strdup(path);
}
