#include "common/os/linux/system_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

ws_system_line_t ws_system_line(const char *folder, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    ws_system_line_t line = {""};
    FILE *file = fopen(path, "re");
    if (file && !fgets(line.text, sizeof line.text, file))
        line.text[0] = '\0';
    if (file)
        fclose(file);
    line.text[strcspn(line.text, "\n")] = '\0';
    return line;
}
