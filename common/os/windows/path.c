#include "common/os/path.h"

#include "common/memory.h"

#include <ctype.h>

bool ws_path_is_absolute(const char *path) {
    return *path == '/' || *path == '\\' || (isalpha((unsigned char)*path) && path[1] == ':');
}

char *ws_path_with_slashes(const char *path) {
    char *copy = ws_strdup(path);
    for (char *at = copy; (at = strchr(at, '\\')) != NULL;)
        *at = '/';
    return copy;
}
